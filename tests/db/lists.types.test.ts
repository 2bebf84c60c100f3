import assert from "node:assert/strict";
import { test } from "node:test";
import type { AnyModel, Model, RowOf, RowQuery } from "@crax/db";
import { connect, createTables, field, model, schemaOf, sql } from "@crax/db";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
/** Compiles only if the value has exactly this type. */
const exactly = <Expected>() =>
<Actual>(
  value: Actual,
  ..._: Same<Actual, Expected> extends true ? [] : [never]
) => value;

const Tag = model("Tag", { name: field.string(9).primaryKey() });
const Tagged = model("Tagged", { tags: field.manyToMany(Tag) }, { abstract: true });
const User = model("User", {
  name: field.text(),
  age: field.integer(),
  follows: field.manyToMany("self"),
});
const Post = model("Post", {
  price: field.decimal(5, 2),
  extra: field.json().nullable(),
  user_id: field.foreignKey(User),
}, { extends: Tagged });

test("queries for lists infer their types", async () => {
  const databases = await connect({ default: "sqlite::memory:" });
  await createTables([Tag, User, Post] satisfies AnyModel[]);
  await Tag.query.insert({ name: "a" });
  type UserRow = { id: number; name: string; age: number };
  exactly<UserRow>()(await User.query.insert({ name: "ann", age: 3, follows: [1] }));
  const schema = schemaOf(Post, { for: "insert", fields: ["price", "user_id", "tags"] });
  const checked = await schema["~standard"].validate({ price: "1", user_id: 1, tags: ["a"] });
  assert.ok(!checked.issues);
  exactly<string[]>()(checked.value.tags);
  await Post.query.insert(checked.value);

  exactly<{ name: string }[]>()((await Post.query.withMany("tags").require(1)).tags);
  exactly<UserRow[]>()((await User.query.withMany("follows").require(1)).follows);
  const named = User.query.withMany("follows", { from: User.query.select("name") });
  exactly<{ name: string }[]>()((await named.require(1)).follows);
  assert.deepEqual(exactly<number[]>()(await Post.links.tags.reverse.keys("a")), [1]);
  await Post.query.where("tags.name", "in", ["a"]).update({ tags: ["a"] });

  const posts = Post.query.withOne("user", { from: User.query.select("name"), by: "user_id" })
    .withCount("n", Post.links.tags).withSql("twice", sql`id * 2`, field.integer())
    .where("user.name", "iequals", "ANN").where("n", ">", 0).orderBy("-user.name", "n", "twice");
  const { rows, next } = await posts.cursorPage({ limit: 1 });
  exactly<string | null>()(next);
  assert.equal(exactly<number>()(rows[0]!.twice), 2);
  exactly<{ "user.name": string; rows: number; mean: string; most: number }[]>()(
    await posts.groupBy(["user.name"], {
      rows: { count: "*" },
      mean: { avg: "price" },
      most: { max: "n" },
    }),
  );
  exactly<{ total: string | null }>()(await posts.aggregate({ total: { sum: "price" } }));
  exactly<number | null>()(await User.query.avg("age"));

  // Code that knows nothing of links or added values still takes these.
  const plain: Model<UserRow, "id", "user"> = User;
  const wider: RowQuery<RowOf<typeof Post>, "id"> = posts;
  const sorted = <Row, Key extends keyof Row, Result>(
    query: RowQuery<Row, Key, Result>,
    name: keyof Row & string,
  ) => query.where(name, "not in", []).orderBy(name, `-${name}`);
  assert.deepEqual([await plain.query.count(), await wider.count()], [1, 1]);
  assert.equal(await sorted(Post.links.tags.from, "name").count(), 1);

  // @ts-expect-error: the relation does not select it.
  assert.throws(() => posts.orderBy("user.age"));
  // @ts-expect-error: a post has many.
  assert.throws(() => posts.withMany("tags").orderBy("tags.name"));
  // @ts-expect-error: a count is a number.
  await assert.rejects(posts.where("n", "=", "1").all());
  // @ts-expect-error: it is no many-to-many field.
  assert.throws(() => posts.withMany("follows"));
  // @ts-expect-error: a tag's key is text.
  await assert.rejects(Post.links.tags.set(1, [1]));
  // @ts-expect-error: a bulk insert takes no links.
  await assert.rejects(User.query.bulkInsert([{ name: "b", age: 1, follows: [] }]));
  await databases.close();
});
