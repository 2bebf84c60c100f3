import { redirect, requireUser, Router, safeNextUrl, sse } from "@crax/crax";
import { loginFrom } from "../accounts/guards.ts";
import type { State } from "../accounts/models.ts";
import { deleteComment, watchComments } from "./comments.ts";
import { ArticlePage } from "./pages/article.ts";
import { Editor } from "./pages/editor.ts";
import { listPages } from "./pages/lists.ts";
import { getArticleRow } from "./reading.ts";
import { deleteArticle, setFavorite } from "./writing.ts";

const members = { middleware: [loginFrom("article")] };

export const articlePages = new Router<State>()
  .mount("/", listPages)
  .route(["/editor", "/editor/{slug}"], Editor, { name: "editor" })
  .get("/article/{slug}", ArticlePage, { name: "article" })
  .post("/article/{slug}", ArticlePage, members);

articlePages.post("/article/{slug}/delete", async (_request, info) => {
  const author = requireUser(info);
  await deleteArticle(author, info.params.slug);
  info.state.session.flash("Your article is deleted.");
  return redirect(info.url("profile", author), 303);
}, { name: "delete-article", ...members });

for (const [action, favorited] of Object.entries({ favorite: true, unfavorite: false })) {
  articlePages.post(`/article/{slug}/${action}`, async (request, info) => {
    await setFavorite(requireUser(info), info.params.slug, favorited);
    return redirect(safeNextUrl(request, info.url("article", info.params)), 303);
  }, { name: action, ...members });
}

articlePages.post("/article/{slug}/comments/{id:int}/delete", async (_request, info) => {
  await deleteComment(requireUser(info), info.params.slug, info.params.id);
  return redirect(`${info.url("article", info.params)}#comments`, 303);
}, { name: "delete-comment", ...members });

// Each new comment is sent as HTML, from the template that the page itself uses.
articlePages.get("/article/{slug}/events", async (_request, { params, query, state }) => {
  const article = await getArticleRow(params.slug);
  const after = Number(query.get("after")?.match(/^\d{1,9}$/)?.[0] ?? 0);
  return sse(async function* (signal) {
    for await (const change of watchComments(article.id, { after, signal })) {
      if ("removed" in change) {
        yield { event: "removed", data: change.removed };
      } else {
        const data = { article, comment: change.added };
        yield { event: "added", data: await state.templates.render("articles/comment.vto", data) };
      }
    }
  });
}, { name: "comment-events" });
