import { bindForm, redirect, requireUser, TemplateView } from "@crax/crax";
import { z } from "zod";
import type { State } from "../../accounts/models.ts";
import { Tag } from "../models.ts";
import { Draft, TagList } from "../schemas.ts";
import { createArticle, getOwnArticle, updateArticle } from "../writing.ts";

/** The form has one field for all tags, with commas between them. */
const DraftForm = Draft.extend({
  tagList: z.string().default("")
    .transform((tags) => tags.split(",").filter((tag) => tag.trim()))
    .pipe(TagList),
});

/** Writes a new article, or edits the one that the URL names. */
export class Editor extends TemplateView<{ slug?: string }, State> {
  static override template = "articles/editor.vto";
  static override loginRequired = true;

  async get() {
    if (!this.params.slug) return;
    const article = await getOwnArticle(requireUser(this.info), this.params.slug);
    const tags = await Tag.query.where({ article_id: article.id }).pluck("name");
    this.context.form = { values: { ...article, tagList: tags.join(", ") } };
  }

  async post(request: Request) {
    const author = requireUser(this.info);
    const form = await bindForm(request, DraftForm);
    if (!form.valid) {
      this.context.form = form;
      return this.renderResponse({ status: 422 });
    }
    let { slug } = this.params;
    if (slug) await updateArticle(author, slug, form.data);
    else ({ slug } = await createArticle(author, form.data));
    return redirect(this.info.url("article", { slug }), 303);
  }
}
