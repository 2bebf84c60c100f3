import { bindForm, redirect, requireUser, TemplateView } from "@crax/crax";
import type { State } from "../../accounts/models.ts";
import { addComment, commentsOn } from "../comments.ts";
import { blocksOf } from "../markup.ts";
import { getArticle } from "../reading.ts";
import { NewComment } from "../schemas.ts";

export class ArticlePage extends TemplateView<{ slug: string }, State> {
  static override template = "articles/article.vto";

  async get() {
    const article = await getArticle(this.params.slug, this.state.user);
    const comments = await commentsOn(article.id, this.state.user).all();
    Object.assign(this.context, { article, comments, blocks: blocksOf(article.body) });
  }

  /** Adds a comment. */
  async post(request: Request) {
    const form = await bindForm(request, NewComment);
    if (form.valid) {
      const { id } = await addComment(requireUser(this.info), this.params.slug, form.data.body);
      return redirect(`${this.info.url("article", this.params)}#comment-${id}`, 303);
    }
    await this.get();
    this.context.form = form;
    return this.renderResponse({ status: 422 });
  }
}
