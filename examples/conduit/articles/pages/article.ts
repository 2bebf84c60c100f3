import { formOf, redirect, requireUser, TemplateView } from "@crax/crax";
import type { State } from "../../accounts/models.ts";
import { addComment, commentsOn } from "../comments.ts";
import { blocksOf } from "../markup.ts";
import { getArticle } from "../reading.ts";
import { NewComment } from "../schemas.ts";

const inputs = { body: { label: "Add a comment", input: "textarea", attributes: { rows: 3 } } };

export class ArticlePage extends TemplateView<{ slug: string }, State> {
  static override template = "articles/article.vto";

  async get(request: Request) {
    const article = await getArticle(this.params.slug, this.state.user);
    const comments = await commentsOn(article.id, this.state.user).all();
    const form = await formOf(request, NewComment, { inputs });
    this.context = { article, comments, form, blocks: blocksOf(article.body) };
  }

  /** Adds a comment. */
  async post(request: Request) {
    const form = await formOf(request, NewComment);
    if (!form.valid) {
      await this.get(request);
      return this.renderResponse({ status: 422 });
    }
    const { id } = await addComment(requireUser(this.info), this.params.slug, form.data.body);
    return redirect(`${this.info.url("article", this.params)}#comment-${id}`, 303);
  }
}
