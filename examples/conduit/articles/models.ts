import { field, model } from "@crax/crax";
import { Account } from "../accounts/models.ts";

const Authored = model("Authored", {
  author_id: field.foreignKey(Account, { onDelete: "cascade" }),
  body: field.text(),
  created_at: field.datetime().defaultNow(),
}, { abstract: true });

export const Article = model("Article", {
  slug: field.string(100).unique(),
  title: field.string(150),
  description: field.string(300),
  updated_at: field.datetime().defaultNow(),
  fans: field.manyToMany(Account, { through: () => Favorite }),
}, { extends: [Authored], orderBy: "-id" });

export const Comment = model("Comment", {
  article_id: field.foreignKey(Article, { onDelete: "cascade" }),
}, { extends: [Authored], orderBy: "id" });

export const Tag = model("Tag", {
  article_id: field.foreignKey(Article, { onDelete: "cascade" }).primaryKey(),
  name: field.string(30).primaryKey().index(),
}, { orderBy: "name" });

export const Favorite = model("Favorite", {
  account_id: field.foreignKey(Account, { onDelete: "cascade" }).primaryKey(),
  article_id: field.foreignKey(Article, { onDelete: "cascade" }).primaryKey(),
});
