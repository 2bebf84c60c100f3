import { transaction, UniqueViolationError } from "@crax/crax";
import { Account } from "../accounts/models.ts";
import { addComment } from "./comments.ts";
import { sampleArticles } from "./sample-articles.ts";
import { createArticle, setFavorite } from "./writing.ts";

/** With no password and no email address, nobody can log in to it. */
function sampleAccount(username: string, bio: string) {
  return Account.query.insert({ username, bio, password: null, email: null });
}

/** Fills a database that has no accounts yet, so that a new site has something to show. */
export async function writeSamples(): Promise<void> {
  if (await Account.query.exists()) return;
  try {
    await transaction(async () => {
      const editor = await sampleAccount("sample-editor", "A sample account that writes on Crax.");
      const writer = await sampleAccount(
        "sample-writer",
        "A sample account that writes on the web.",
      );
      for (const { comment, ...draft } of sampleArticles) {
        const [author, reader] = draft.tagList.includes("crax")
          ? [editor, writer]
          : [writer, editor];
        const { slug } = await createArticle(author, draft);
        if (!comment) continue;
        await addComment(reader, slug, comment);
        await setFavorite(reader, slug, true);
      }
    });
  } catch (error) {
    // Another instance started at the same moment, and wrote them first.
    if (!(error instanceof UniqueViolationError)) throw error;
  }
}
