import assert from "node:assert/strict";
import { test } from "node:test";
import { admin, adminModel, type AdminWrite } from "@crax/admin";
import { field, model, type RowOf } from "@crax/db";

const Tag = model("Tag", { name: field.string(20) });
const Post = model("Post", {
  title: field.string(50),
  views: field.integer(),
  tags: field.manyToMany(Tag),
});
const Note = model("Note", { post_id: field.foreignKey(Post), text: field.text() });

interface Member {
  id: number;
  team: string;
}

test("options are typed by the model", () => {
  const entry = adminModel(Post, {
    list: ["title", "tags", { label: "Twice", value: (post) => post.views * 2 }],
    fields: { Main: ["title", "tags", "pin"] },
    extra: { pin: field.string(4) },
    orderBy: "-views",
    inlines: [Note],
    title: (post) => post.title.trim(),
    actions: { reset: { label: "Reset", run: ({ query }) => query.update({ views: 0 }) } },
    rows: (query, { user }) => query.where({ title: user.team }),
    guard: ({ user }: AdminWrite<RowOf<typeof Post>, Member>) => user.team ? undefined : "No team",
    beforeSave: ({ values }) => ({ title: values.title?.trim() }),
  });
  const user = () => ({ id: 1, is_staff: true, grants: ["post.view"] });
  admin({ models: [entry, Tag], user, permissions: ({ grants }) => grants });
  assert.equal(entry.name, "post");

  // @ts-expect-error No such field.
  assert.throws(() => adminModel(Post, { list: ["titel"] }));
  // @ts-expect-error No such field.
  assert.throws(() => adminModel(Tag, { fields: ["tags"] }));
  // @ts-expect-error A number is wanted.
  adminModel(Post, { beforeSave: () => ({ views: "many" }) });
});
