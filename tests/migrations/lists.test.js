import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { field, model, UniqueViolationError } from "@crax/db";
import { onEngines } from "./project.js";

onEngines("a many-to-many field is migrated and dumped with its model", async (project) => {
  const Tag = model("Tag", { name: field.string(9).primaryKey() });
  const Plain = model("Post", {});
  const Post = model("Post", { tags: field.manyToMany(Tag) });
  await project.evolve([Plain, Tag]);
  await project.evolve([Post, Tag]);
  await project.connected(async () => {
    await Tag.query.insert({ name: "a" });
    await Post.query.insert({ tags: ["a"] });
  });
  await project.ok("makemigrations --check");

  const [file, database] = [join(project.root, "dump.jsonl"), await project.newDatabase("sqlite")];
  await project.ok(["dumpdata", "--output", file]);
  await project.ok("migrate", { database });
  await project.ok(["loaddata", file], { database });
  const links = await database.sql("select * from post_tags");
  assert.deepEqual(links.map((link) => ({ ...link })), [{ post_id: 1, tag_id: "a" }]);

  const tablesOf = async (...words) => {
    await project.ok(["dumpdata", ...words, "--output", file]);
    const [header] = readFileSync(file, "utf8").split("\n");
    return JSON.parse(header).tables.map(({ table }) => table);
  };
  assert.deepEqual(await tablesOf("Post"), ["post", "post_tags"]);
  assert.deepEqual(await tablesOf("post", "-e", "post_tags"), ["post"]);
  assert.deepEqual(await tablesOf("-e", "Post"), ["tag"]);
}, { slow: true });

onEngines("a lower-case copy is filled from the rows that exist", async (project) => {
  const member = (length, hasKey) =>
    model("Member", {
      name: field.string(length),
      ...hasKey && { name_key: field.string(length).lowercaseOf("name").unique() },
    });
  await project.evolve(member(9));
  await project.sql("insert into member (name) values ('ÉMILE')");
  await project.evolve(member(9, true));
  const Member = member(20, true);
  await project.evolve(Member);
  await project.connected(async () => {
    assert.deepEqual(await Member.query.pluck("name_key"), ["émile"]);
    await assert.rejects(Member.query.insert({ name: "émile" }), UniqueViolationError);
  });
  await project.ok("check");
}, { slow: true });
