import { HttpError } from "@crax/crax";
import { Account, Follow, type Viewer } from "../accounts/models.ts";
import { idOf, profiles } from "../accounts/profiles.ts";
import { Article, Favorite, Tag } from "./models.ts";

export interface ArticleFilter {
  tag?: string;
  /** The username of the author. */
  author?: string;
  /** The username of someone who has the article among their favorites. */
  favorited?: string;
  /** Only the authors whom the viewer follows. */
  feed?: boolean;
}

/** Articles without their bodies. Each relation is one query, however many rows there are. */
function summaries(viewer: Viewer) {
  return Article.query
    .select("id", "slug", "title", "description", "author_id", "created_at", "updated_at")
    .withOne("author", { from: profiles(viewer), by: "author_id" })
    .withMany("tags", { from: Tag.query, by: "article_id" })
    .withCount("favoritesCount", { from: Favorite.query, by: "article_id" })
    .withExists("favorited", {
      from: Favorite.query.where({ account_id: idOf(viewer) }),
      by: "article_id",
    });
}

export function listArticles(
  viewer: Viewer,
  { tag, author, favorited, feed, limit, offset }: ArticleFilter & {
    limit: number;
    offset: number;
  },
) {
  const named = (username: string) => Account.query.where({ username }).select("id");
  let query = summaries(viewer);
  if (tag) query = query.where("id", "in", Tag.query.where({ name: tag }).select("article_id"));
  if (author) query = query.where("author_id", "in", named(author));
  if (favorited) {
    const favorites = Favorite.query.where("account_id", "in", named(favorited));
    query = query.where("id", "in", favorites.select("article_id"));
  }
  if (feed) {
    const follows = Follow.query.where({ follower_id: idOf(viewer) });
    query = query.where("author_id", "in", follows.select("followed_id"));
  }
  return query.page({ limit, offset });
}

export type Summary = Awaited<ReturnType<typeof listArticles>>["rows"][number];

/** The article's own row, without its relations. */
export async function getArticleRow(slug: string) {
  const article = await Article.query.where({ slug }).first();
  if (!article) throw new HttpError(404);
  return article;
}

export async function getArticle(slug: string, viewer: Viewer) {
  const { id, body } = await getArticleRow(slug);
  const summary = await summaries(viewer).get(id);
  if (!summary) throw new HttpError(404);
  return { ...summary, body };
}

export async function popularTags(): Promise<string[]> {
  const rows = await Tag.query.fetchAll(
    Tag.table.select(["name"])
      .groupBy(Tag.c.name)
      .orderBy(({ fn }) => fn.countAll(), "desc")
      .orderBy(Tag.c.name)
      .limit(20),
  );
  return rows.map(({ name }) => name);
}
