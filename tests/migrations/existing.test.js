import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { field, model } from "@crax/db";
import { inspectInto } from "./adoption/journey.js";
import { onEngines, onSqlite } from "./project.js";

const Author = model("Author", { name: field.string(20).unique() });
const fields = {
  title: field.string(20).default("it's").index(),
  author_id: field.foreignKey(Author, { onDelete: "set null" }).nullable(),
};
const Post = model("Post", fields);

onEngines("a database that matches its models is adopted as a baseline", async (project) => {
  project.models([Author, Post]);
  await project.ok("db_create_all");
  await project.sql("insert into post (title) values ('kept')");
  const [, command] = /run: (.*)/.exec(await project.ok("makemigrations"));
  assert.deepEqual(project.files(), []);
  assert.match(await project.ok(command), /Marked blog\/0001_initial as applied/);
  assert.equal(await project.ok("makemigrations"), "No changes detected");
  await project.evolve([Author, model("Post", { ...fields, views: field.integer().default(3) })]);
  assert.deepEqual(await project.sql("select title, views from post"), [{
    title: "kept",
    views: 3,
  }]);
});

onSqlite("a database that differs from its models is not adopted", async (project) => {
  await project.sql("create table author (id integer primary key, name text, more text)");
  project.models(Author);
  await project.fails(
    "makemigrations --baseline",
    /author.name is text, not string\(20\)[^]*author.more is only in/,
  );
  assert.deepEqual(project.files(), []);
});

onEngines("a hand-made schema is inspected, adopted and then migrated", async (project) => {
  const id = { sqlite: "integer", postgres: "serial", mysql: "int auto_increment" }[project.engine];
  await project.sql(`
    create table writer (id ${id} primary key, email varchar(50) not null unique, age smallint,
      joined timestamp null default current_timestamp, constraint adult check (age >= 18));
    create table book (code varchar(9) primary key, writer_id integer, price decimal(6,2) default 1.5,
      foreign key (writer_id) references writer (id) on delete cascade);
    create table keyless (n integer);
    insert into writer (email, age) values ('reader', 20); insert into book (code, writer_id) values ('a', 1)`);
  const source = await inspectInto(project);
  assert.match(source, /age: field.integer\(\).native\(\{ \w+: "smallint" \}\)/);
  assert.match(source, /tableName: "keyless",\s+primaryKey: false/);
  assert.match(source, /writer_id: field.foreignKey\(Writer, \{\s+onDelete: "cascade"/);
  await project.fails("inspectdb -a blog", /it exists/);
  await project.fails("inspectdb absent", /no such table/);
  await project.ok("makemigrations --baseline");
  project.write("blog/models.ts", source.replace("string(50)", "string(80)"));
  assert.match(await project.ok("makemigrations"), /alter column writer.email/);
  await project.ok("migrate");
  await project.ok("check");
  assert.deepEqual(await project.sql("select code, writer_id from book"), [{
    code: "a",
    writer_id: 1,
  }]);
  await assert.rejects(
    project.sql("insert into writer (email, age) values ('editor', 3)"),
    /adult/,
  );
});

onEngines("inspectdb gives back the models that made the tables", async (project) => {
  const Pair = model("Pair", { a: field.integer(), b: field.uuid() }, { primaryKey: ["a", "b"] });
  const Every = model("Every", {
    key: field.bigint().autoIncrement(),
    parent: field.foreignKey(() => Every).nullable(),
    a: field.integer().default(-1),
    b: field.uuid(),
    "odd name": field.text().default("a\\b\n'c'"),
    big: field.bigint().default(-9007199254740993n),
    ratio: field.float().default(0.5),
    wide: field.decimal(30, 2).default("-1.50"),
    flag: field.boolean().default(true),
    day: field.date().default("2024-02-29"),
    at: field.datetime().default(new Date("2024-11-03T05:30:00.123Z")),
    created: field.datetime().defaultNow(),
    extra: field.json().default({ a: [1] }),
    data: field.bytes().default(new Uint8Array([0, 255])),
    state: field.enum(["a", "it's"]),
  }, {
    unique: [["a", "flag"]],
    indexes: [{ name: "by_day", columns: ["day", "a"] }],
    foreignKeys: [{ columns: ["a", "b"], references: () => Pair, onUpdate: "cascade" }],
  });
  await project.evolve([Author, Post, Pair, Every]);
  rmSync(join(project.root, "blog/models.mjs"));
  assert.doesNotMatch(await inspectInto(project), /^\/\//m);
  assert.equal(await project.ok("makemigrations --check"), "No changes detected");
});

onEngines("check reports drift", async (project) => {
  await project.evolve([Author, Post, model("Tag", {})]);
  await project.ok("check");
  const byEngine = {
    sqlite:
      "drop index post_title_idx; alter table post drop title; alter table post add title text",
    postgres: "drop index post_title_idx; alter table post alter title type text",
    mysql: "drop index post_title_idx on post; alter table post modify title longtext",
  };
  await project.sql(
    `${byEngine[project.engine]}; drop table tag; alter table author add age integer`,
  );
  const output = await project.fails("check", /has drifted/);
  assert.deepEqual(output.split("\n  ").slice(1), [
    "column author.age is only in the database",
    "column post.title is text, not string(20)",
    "index post_title_idx on post (title) is missing",
    "table tag is missing",
  ]);
});

onEngines("db_drop_all asks, and leaves a database that migrates again", async (project) => {
  await project.evolve([Author, Post]);
  await project.sql("create table other (n integer)");
  assert.match(await project.ok("db_create_all"), /Kept the existing table post/);
  await project.fails("db_drop_all", /author, post[^]*Give --yes/);
  await project.fails("db_drop_all", /Stopped/, { answers: [""] });
  await project.ok("check");
  await project.ok("db_drop_all", { answers: ["y"] });
  assert.deepEqual(await project.sql("select * from other"), []);
  assert.match(await project.ok("migrate"), /Applied blog\/0001_initial/);
});
