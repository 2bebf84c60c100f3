import { field, model } from "@crax/db";

export const Article = model("Article", {
  author: field.integer(),
  title: field.string(200),
  views: field.integer(),
}, { indexes: [["author", "id"]] });
