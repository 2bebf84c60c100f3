import { HttpError, memoryBroadcast, transaction } from "@crax/crax";
import type { AccountRow, Viewer } from "../accounts/models.ts";
import { profiles } from "../accounts/profiles.ts";
import { mailAuthor } from "./jobs.ts";
import { Comment } from "./models.ts";
import { getArticleRow } from "./reading.ts";

/** Plain JSON, so that `redisBroadcast` can take over when there are several instances. */
type CommentNews = { added: LiveComment } | { removed: number };

interface LiveComment {
  id: number;
  body: string;
  created_at: string;
  author: { id: number; username: string; image: string };
}

const news = memoryBroadcast<CommentNews>();
const channelOf = (articleId: number) => `comments:${articleId}`;

export function commentsOn(articleId: number, viewer: Viewer) {
  return Comment.query
    .where({ article_id: articleId })
    .withOne("author", { from: profiles(viewer), by: "author_id" });
}

export async function addComment(author: AccountRow, slug: string, body: string) {
  const article = await getArticleRow(slug);
  const id = await transaction(async () => {
    const { id } = await Comment.query.insert({
      body,
      article_id: article.id,
      author_id: author.id,
    });
    await mailAuthor.enqueue(id);
    return id;
  });
  const comment = await commentsOn(article.id, author).require(id);
  const added = { ...comment, created_at: comment.created_at.toISOString() };
  await news.publish(channelOf(article.id), { added });
  return comment;
}

export async function deleteComment(author: AccountRow, slug: string, id: number): Promise<void> {
  const article = await getArticleRow(slug);
  const comment = await Comment.query.where({ article_id: article.id }).require(id);
  if (comment.author_id !== author.id) throw new HttpError(403);
  await Comment.query.where({ id }).delete();
  await news.publish(channelOf(article.id), { removed: id });
}

/** The comments after the id `after`, then each change as it happens. One may come twice. */
export async function* watchComments(
  articleId: number,
  { after, signal }: { after: number; signal: AbortSignal },
) {
  // Subscribing before reading leaves no gap for a comment to fall into.
  const changes = await news.subscribe(channelOf(articleId), { signal });
  for (const added of await commentsOn(articleId, null).where("id", ">", after).all()) {
    yield { added };
  }
  yield* changes;
}
