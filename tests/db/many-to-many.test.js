import assert from "node:assert/strict";
import { it } from "node:test";
import { field, ForeignKeyViolationError, model, schemaOf } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Post = model("Post", {
  title: field.string(20).unique(),
  tags: field.manyToMany(() => Tag).label("Topics"),
  editors: field.manyToMany(() => Person, { through: () => Editing }),
});
const Tag = model("Tag", { name: field.string(20).primaryKey() });
const Tagged = model("Tagged", { tags: field.manyToMany(Tag) }, { abstract: true });
const Person = model("Person", { follows: field.manyToMany("self") }, { extends: Tagged });
const Editing = model("Editing", {
  post: field.foreignKey(Post, { onDelete: "cascade" }),
  person: field.foreignKey(Person),
  role: field.string(9).default("editor"),
});
const { tags } = Post.links;

it("describes a model's many-to-many fields", () => {
  const facts = ({ name, label, target, model, by, to }) =>
    [name, label, target.name, model.tableName, by, to].join();
  assert.deepEqual([Post, Person].flatMap(({ links }) => Object.values(links).map(facts)), [
    "tags,Topics,Tag,post_tags,post_id,tag_id",
    "editors,,Person,editing,post,person",
    "tags,,Tag,person_tags,person_id,tag_id",
    "follows,,Person,person_follows,from_person_id,to_person_id",
  ]);
  assert.deepEqual(Post.metadata.columns.map(({ name }) => name), ["id", "title"]);
});

it("gives a schema a list of keys", () => {
  const refine = { tags: ({ length }) => length > 2 ? "Too many" : undefined };
  const schema = schemaOf(Post, { for: "insert", fields: ["tags"], refine })["~standard"];
  assert.deepEqual(schema.validate({ tags: ["a"] }), { value: { tags: ["a"] } });
  assert.deepEqual(schema.validate({ tags: [1] }).issues[0].path, ["tags", 0]);
  assert.equal(schema.validate({ tags: ["a", "b", "c"] }).issues[0].message, "Too many");
  const { title, items } = schema.jsonSchema.input({ target: "draft-07" }).properties.tags;
  assert.deepEqual([title, items["x-crax-references"].model], ["Topics", "Tag"]);
});

it("refuses a many-to-many field that cannot work", () => {
  const linkOf = (link) => model("Faulty", { link }).links.link;
  const Keyless = model("Keyless", { n: field.integer() }, { primaryKey: false });
  assert.throws(() => linkOf(field.manyToMany(Keyless)), /"Keyless" to have a key of one field/);
  assert.throws(() => linkOf(field.manyToMany("Tag")), /not a model/);
  assert.throws(() => linkOf(field.manyToMany(Tag, { through: () => Editing })), /needs "by"/);
  assert.throws(() => field.manyToMany(Tag, { table: "x" }), /"table" is not one of/);
  assert.throws(() => field.manyToMany(Tag, { through: Editing }), /must be a function/);
});

eachEngine("many-to-many", [Post, Tag, Person, Editing], () => {
  it("sets, adds and removes links", async () => {
    await Tag.query.bulkInsert(["a", "b", "c", "d"].map((name) => ({ name })));
    const post = await Post.query.insert({ title: "one", tags: ["b", "a", "b"] });
    assert.deepEqual(post, { id: 1, title: "one" });
    assert.deepEqual(await tags.keys(1), ["a", "b"]);
    await tags.add(1, ["b", "c"]);
    await tags.remove(1, ["a", "d"]);
    assert.deepEqual(await tags.keys(1), ["b", "c"]);
    await tags.set(1, []);
    assert.deepEqual(await tags.keys(1), []);
    await tags.reverse.add("d", [1]);
    assert.equal(await Post.query.where("tags.name", "=", "d").update({ tags: ["a", "b"] }), 1);
    await Post.query.upsert({ title: "two", tags: ["b"] }, { on: "title" });
    await Post.query.insert({ title: "three", tags: undefined });
    assert.deepEqual(await tags.reverse.keys("b"), [1, 2]);
    await assert.rejects(Post.query.update({ tags: [] }), /has no filter/);
  });

  it("loads, counts and filters by linked rows", async () => {
    const rows = await Post.query.withMany("tags", { from: Tag.query.orderBy("-name") })
      .withCount("n", tags).withExists("a", { ...tags, from: Tag.query.where({ name: "a" }) })
      .orderBy("n").all();
    assert.deepEqual(rows.map(({ tags, n, a }) => [tags.map(({ name }) => name), n, a]), [
      [[], 0, false],
      [["b"], 1, false],
      [["b", "a"], 2, true],
    ]);
    const titles = (...test) => Post.query.where("tags.name", ...test).pluck("title");
    assert.deepEqual(await titles("in", ["a", "b"]), ["one", "two"]);
    assert.deepEqual(await titles("!=", "a"), ["two", "three"]);
    assert.deepEqual(await titles("=", null), ["three"]);
    const used = Tag.query.withCount("posts", tags.reverse).where("posts", ">", 0);
    assert.deepEqual(await used.orderBy("-posts").pluck("name"), ["b", "a"]);
    assert.deepEqual(await Post.query.withCount("tags", tags).orderBy("tags").pluck("title"), [
      "three",
      "two",
      "one",
    ]);
    assert.throws(() => Post.query.orderBy("tags.name"), /many values for each row/);
  });

  it("stores nothing if a linked row is missing, and blames the field", async () => {
    const issues = [{ path: ["tags"], message: "The chosen row does not exist" }];
    await assert.rejects(Post.query.insert({ title: "four", tags: ["a", "z"] }), { issues });
    assert.equal(await Post.query.count(), 3);
    await assert.rejects(tags.set(1, ["z"]), { issues });
    await assert.rejects(tags.add(99, ["a"]), ForeignKeyViolationError);
    await assert.rejects(tags.set(1, "cd"), /expected an array of keys/);
    assert.deepEqual(await tags.keys(1), ["a", "b"]);
  });

  it("leaves one of the lists when several are set at once", async () => {
    await Promise.all(
      [["a"], ["b"], ["c"], ["d"]].flatMap((list) => [1, 2].map((id) => tags.set(id, list))),
    );
    assert.equal((await tags.keys(1)).length, 1);
  });

  it("links a model to itself, and keeps the rows of a link model", async () => {
    await Person.query.bulkInsert([{}, {}, {}]);
    await Person.links.follows.set(1, [2, 3]);
    assert.deepEqual((await Person.query.withMany("follows").get(1)).follows, [{ id: 2 }, {
      id: 3,
    }]);
    assert.deepEqual(await Person.query.where("follows.id", "=", 3).pluck("id"), [1]);
    const followed = Person.query.withCount("fans", Person.links.follows.reverse);
    assert.deepEqual(await followed.orderBy("-fans").pluck("id"), [3, 2, 1]);
    await Editing.query.insert({ post: 1, person: 1, role: "chief" });
    await Post.links.editors.set(1, [1, 2]);
    await Post.links.editors.add(1, [2]);
    assert.deepEqual(await Editing.query.pluck("role"), ["chief", "editor"]);
  });

  it("deletes links with either of their rows", async () => {
    await tags.set(1, ["a", "b"]);
    await Tag.query.where({ name: "a" }).delete();
    assert.deepEqual(await tags.keys(1), ["b"]);
    await Post.query.where({ id: 1 }).delete();
    assert.deepEqual(await tags.keys(1), []);
  });
});
