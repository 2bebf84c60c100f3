import { job, MailError, sendMail } from "@crax/crax";
import { z } from "zod";
import { Account } from "../accounts/models.ts";
import { siteUrl } from "../site-url.ts";
import { Article, Comment } from "./models.ts";

/** Tells an article's author of someone else's comment, unless that has been deleted since. */
export const mailAuthor = job("mail-author", { input: z.int() }, async (commentId, { log }) => {
  const articles = Article.query.withOne("author", { from: Account.query, by: "author_id" });
  const comment = await Comment.query
    .withOne("author", { from: Account.query, by: "author_id" })
    .withOne("article", { from: articles, by: "article_id" })
    .get(commentId);
  if (!comment) return;
  const { article } = comment;
  const { id, username, email, is_active } = article.author;
  if (!email || !is_active || id === comment.author_id) return;
  const link = new URL(
    `/article/${encodeURIComponent(article.slug)}#comment-${comment.id}`,
    siteUrl,
  );
  try {
    await sendMail({
      to: { name: username, address: email },
      subject: `${comment.author.username} commented on “${article.title}”`,
      templates: { text: "articles/mail/comment.txt.vto", html: "articles/mail/comment.html.vto" },
      data: { article, comment, link },
    });
  } catch (error) {
    // The example also runs without a mail server, which is not worth a failed job.
    if (!(error instanceof MailError)) throw error;
    log(error.message);
  }
});
