import { z } from "zod";
import { Profile } from "../accounts/schemas.ts";
import { requiredText } from "../schemas.ts";

const TagName = requiredText(30).regex(/^(?!\.+$)[^,]*$/, "A tag cannot hold commas, or only dots");

export const TagList = z.array(TagName).max(10, "Use at most 10 tags");

export const Draft = z.object({
  title: requiredText(150),
  description: requiredText(300),
  body: requiredText(50_000),
  tagList: TagList.optional(),
});

export const NewComment = z.object({ body: requiredText(2000) });

const published = { createdAt: z.iso.datetime(), updatedAt: z.iso.datetime(), author: Profile };

export const ArticleSummary = z.object({
  slug: z.string(),
  title: z.string(),
  description: z.string(),
  tagList: z.array(z.string()),
  favorited: z.boolean(),
  favoritesCount: z.int(),
  ...published,
}).meta({ id: "ArticleSummary" });

export const FullArticle = ArticleSummary.extend({ body: z.string() }).meta({ id: "Article" });

export const FullComment = z.object({ id: z.int(), body: z.string(), ...published })
  .meta({ id: "Comment" });
