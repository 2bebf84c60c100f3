import { formOf, redirect, requireUser, TemplateView } from "@crax/crax";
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

const inputs = {
  description: { label: "Summary", help: "One sentence, shown in lists." },
  body: {
    label: "Text",
    help: "A blank line starts a paragraph, ## a heading, and backticks mark code.",
    input: "textarea",
    attributes: { rows: 14 },
  },
  tagList: { label: "Tags", help: "Up to 10, with commas between them." },
};

/** Writes a new article, or edits the one that the URL names. */
export class Editor extends TemplateView<{ slug?: string }, State> {
  static override template = "articles/editor.vto";
  static override loginRequired = true;

  async get(request: Request) {
    const { slug } = this.params;
    const article = slug ? await getOwnArticle(requireUser(this.info), slug) : undefined;
    const tags = await Tag.query.where({ article_id: article?.id ?? 0 }).pluck("name");
    const initial = { ...article, tagList: tags.join(", ") };
    this.context.form = await formOf(request, DraftForm, { inputs, initial });
  }

  async post(request: Request) {
    const author = requireUser(this.info);
    const form = this.context.form = await formOf(request, DraftForm, { inputs });
    if (!form.valid) return this.renderResponse({ status: 422 });
    let { slug } = this.params;
    if (slug) await updateArticle(author, slug, form.data);
    else ({ slug } = await createArticle(author, form.data));
    return redirect(this.info.url("article", { slug }), 303);
  }
}
