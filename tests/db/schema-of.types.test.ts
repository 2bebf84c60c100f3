import assert from "node:assert/strict";
import { test } from "node:test";
import { type AnyModel, field, type InsertOf, model, schemaOf } from "@crax/db";
import { z } from "zod";

const Post = model("Post", {
  title: field.string(9).label("Title"),
  state: field.enum(["draft", "live"]).default("draft"),
  at: field.datetime().nullable(),
  image: field.bytes().nullable(),
});

type Output<Schema extends { "~standard": { types?: { output: unknown } | undefined } }> =
  NonNullable<Schema["~standard"]["types"]>["output"];
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;

test("a schema's type follows its options", () => {
  const insert = schemaOf(Post, {
    for: "insert",
    fields: ["title", "state", "at"],
    refine: { title: z.email(), at: (at) => at.getTime() < 0 ? "Too early" : undefined },
    check: ({ title, state }) => title === state ? { title: "Same" } : undefined,
  });
  const update = schemaOf(Post, { for: "update", fields: ["title", "at"], omit: ["at"] });
  const row = schemaOf(Post, {
    for: "row",
    fields: ["id", "image"],
    extra: { links: [field.foreignKey(Post)], rank: z.int().optional() },
  }).array();
  const checks: [
    Same<Output<typeof insert>, { title: string; state?: "draft" | "live"; at?: Date | null }>,
    Output<typeof insert> extends InsertOf<typeof Post> ? true : false,
    Same<Output<typeof update>, { title?: string }>,
    Same<
      Output<typeof row>,
      { id: number; image: string | null; links: number[]; rank?: number | undefined }[]
    >,
  ] = [true, true, true, true];
  const general = schemaOf(Post as AnyModel, { for: "row", fields: ["title"] as string[] });
  assert.ok(checks && insert && update && row && general);

  // @ts-expect-error: the fields must be named.
  assert.throws(() => schemaOf(Post, { for: "insert" }));
  // @ts-expect-error: it is not a field.
  assert.throws(() => schemaOf(Post, { for: "row", fields: ["body"] }));
  // @ts-expect-error: a title is no number.
  schemaOf(Post, { for: "insert", fields: ["title"], refine: { title: z.int() } });
});
