import { adminModel } from "@crax/crax";
import { Article, Comment, Favorite, Tag } from "./models.ts";

export default [
  adminModel(Article, {
    list: ["title", "author_id", "created_at"],
    search: ["title", "description", "author_id.username"],
    filters: ["author_id", "created_at"],
    fields: {
      Article: ["title", "slug", "author_id", "description", "body"],
      Dates: ["created_at", "updated_at"],
    },
    readOnly: ["created_at", "updated_at"],
    inlines: [Tag, { model: Comment, fields: ["author_id", "body"] }],
    beforeSave: () => ({ updated_at: new Date() }),
  }),
  adminModel(Comment, {
    list: ["body", "article_id", "author_id", "created_at"],
    search: ["body", "author_id.username"],
  }),
  adminModel(Tag, { menu: false }),
  adminModel(Favorite, { menu: false }),
];
