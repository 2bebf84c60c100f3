import { randomBytes } from "node:crypto";
import { HttpError, transaction } from "@crax/crax";
import type { z } from "zod";
import type { AccountRow } from "../accounts/models.ts";
import { Article, Tag } from "./models.ts";
import { getArticleRow } from "./reading.ts";
import type { Draft } from "./schemas.ts";

type DraftValues = z.output<typeof Draft>;

/** The random end keeps equal titles apart. A slug never changes, so links to it last. */
function newSlug(title: string): string {
  const words = title.toLowerCase().replace(/['’]/g, "").match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const start = [...words.join("-")].slice(0, 80).join("");
  return `${start || "article"}-${randomBytes(4).toString("hex")}`;
}

async function addTags(article_id: number, names: string[]): Promise<void> {
  await Tag.query.bulkInsert(names.map((name) => ({ article_id, name })), { skipDuplicates: true });
}

export function createArticle(author: AccountRow, { tagList = [], ...draft }: DraftValues) {
  return transaction(async () => {
    const slug = newSlug(draft.title);
    const article = await Article.query.insert({ ...draft, slug, author_id: author.id });
    await addTags(article.id, tagList);
    return article;
  });
}

export async function getOwnArticle(author: AccountRow, slug: string) {
  const article = await getArticleRow(slug);
  if (article.author_id !== author.id) throw new HttpError(403);
  return article;
}

export async function updateArticle(
  author: AccountRow,
  slug: string,
  { tagList, ...changes }: Partial<DraftValues>,
): Promise<void> {
  const { id } = await getOwnArticle(author, slug);
  await transaction(async () => {
    await Article.query.where({ id }).update({ ...changes, updated_at: new Date() });
    if (!tagList) return;
    await Tag.query.where({ article_id: id }).delete();
    await addTags(id, tagList);
  });
}

/** The foreign keys take the article's comments, tags and favorites with it. */
export async function deleteArticle(author: AccountRow, slug: string): Promise<void> {
  const { id } = await getOwnArticle(author, slug);
  await Article.query.where({ id }).delete();
}

export async function setFavorite(viewer: AccountRow, slug: string, favorited: boolean) {
  const { id } = await getArticleRow(slug);
  await Article.links.fans[favorited ? "add" : "remove"](id, [viewer.id]);
}
