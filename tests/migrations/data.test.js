import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { field, model } from "@crax/db";
import { createTable, onEngines, onSqlite } from "./project.js";

const post = (fields, options) => model("Post", fields, options);
const values = async (project, column, table = "post") =>
  (await project.sql(`select ${column} as value from ${table} order by id`)).map((row) =>
    row.value
  );

onEngines("a rebuilt parent keeps its children, and what others put on it", async (project) => {
  const models = (length) => {
    const Post = post({ title: field.string(length).index() });
    return [Post, model("Note", { post_id: field.foreignKey(Post, { onDelete: "cascade" }) })];
  };
  await project.evolve(models(10));
  await project.sql(`insert into post (title) values ('a'), ('b'), ('gone');
    insert into note (post_id) values (1), (2); delete from post where id = 3;
    create table audit (title text);
    create index own_index on post (lower(title));
    create view titles as select title from post;
    create trigger audited after insert on post begin insert into audit values (new.title); end`);
  await project.evolve(models(20));
  assert.deepEqual(await values(project, "post_id", "note"), [1, 2]);
  assert.deepEqual(await project.sql("select * from audit"), []);
  await project.sql("insert into post (title) values ('a longer title')");
  assert.deepEqual(await values(project, "id"), [1, 2, 4]);
  assert.deepEqual(await project.sql("select * from audit"), [{ title: "a longer title" }]);
  assert.equal((await project.sql("select * from titles")).length, 3);
  const indexes = await project.sql("select name from pragma_index_list('post') order by name");
  assert.deepEqual(indexes, [{ name: "own_index" }, { name: "post_title_idx" }]);
  await project.sql("delete from post where id = 1");
  assert.deepEqual(await values(project, "post_id", "note"), [2]);
}, { only: ["sqlite"] });

onEngines(
  "a rebuild refuses to lose a column or break a view that it did not make",
  async (project) => {
    await project.evolve(post({ title: field.text(), body: field.text().nullable() }));
    await project.sql(
      "alter table post add extra text; create view bodies as select body from post",
    );
    project.models(post({ title: field.text() }));
    await project.ok("makemigrations --drop post.body");
    await project.fails("migrate", /a column that no migration describes[^]*rolled back/);
    await project.sql("alter table post drop extra");
    await project.fails("migrate", /view bodies[^]*rolled back/);
    assert.deepEqual(await project.sql("select * from bodies"), []);
  },
  { only: ["sqlite"] },
);

onEngines("a change of type that would alter a value fails and keeps it", async (project) => {
  const cases = [
    [field.string(10), "too long", field.string(5)],
    [field.text(), "abc   ", field.string(3)],
    [field.decimal(6, 3), "1.235", field.decimal(6, 2)],
    [field.decimal(30, 3), "-1.235", field.decimal(30, 2)],
    [field.decimal(30, 0), "9223372036854775808", field.bigint()],
    [field.bigint(), 2147483648n, field.integer()],
    [field.bigint(), 9007199254740993n, field.float()],
    [field.float(), 1.5, field.integer()],
    [field.float(), 0.125, field.decimal(6, 2)],
    [field.integer(), 2, field.boolean()],
    [field.integer(), 1000, field.decimal(5, 2)],
    [field.integer(), 1000, field.string(3)],
    [field.text(), "007", field.integer()],
    [field.text(), "12 apples", field.integer()],
    [field.text(), "1.005", field.decimal(6, 2)],
    [field.text(), "2026-02-30", field.date()],
    [field.text(), "0001-01-01", field.date()],
    [field.text(), "a ", field.enum(["a"])],
    [field.text(), "{broken", field.json()],
    [field.text(), "not a uuid", field.uuid()],
    [field.datetime(), new Date("2024-01-01T05:00:00Z"), field.date()],
    [field.enum(["a", "b"]), "b", field.enum(["a"])],
    [field.bytes(), new Uint8Array([1]), field.integer()],
  ];
  const fields = Object.fromEntries(cases.map(([from], at) => [`c${at}`, from]));
  const row = Object.fromEntries(cases.map(([, value], at) => [`c${at}`, value]));
  const Post = post(fields);
  await project.evolve(Post);
  await project.connected(() => Post.query.insert(row));
  const before = await project.database.schema();
  for (const [at, [, , to]] of cases.entries()) {
    const column = post({ [`c${at}`]: to }).metadata.columns[1];
    project.migration("blog/0002_change", [{ op: "alterColumn", table: "post", column }], {
      after: ["blog/0001_initial"],
    });
    await project.fails("migrate", new RegExp(`step .* \\(alter column post.c${at}\\) failed`));
  }
  assert.deepEqual(await project.database.schema(), before);
  assert.deepEqual({ ...await project.connected(() => Post.query.first()) }, { id: 1, ...row });
  assert.deepEqual(await project.applied(), ["blog/0001_initial"]);
});

onEngines("values that fit come through a change of type, and back", async (project) => {
  const uuid = "123e4567-e89b-42d3-a456-426614174000";
  const cases = [
    [field.string(5), "short", field.string(50), "short"],
    [field.decimal(8, 2), "-0.50", field.decimal(30, 4), "-0.5000"],
    [field.decimal(30, 2), "-12.00", field.integer(), -12],
    [
      field.decimal(30, 2),
      "-1234567890123456789012.50",
      field.text(),
      "-1234567890123456789012.50",
    ],
    [field.bigint(), -9223372036854775808n, field.decimal(19, 0), "-9223372036854775808"],
    [field.float(), 0.1, field.decimal(6, 2), "0.10"],
    [field.boolean(), true, field.integer(), 1],
    [field.uuid(), uuid, field.string(36), uuid],
    [field.date(), "2024-02-29", field.text(), "2024-02-29"],
    [field.date(), "2024-02-29", field.datetime(), new Date("2024-02-29T00:00:00Z")],
    [field.text(), "[1]", field.json(), [1]],
  ];
  const pick = (at) => Object.fromEntries(cases.map((item, n) => [`c${n}`, item[at]]));
  const [Old, New] = [post(pick(0)), post(pick(2))];
  await project.evolve(Old);
  await project.connected(() => Old.query.insert(pick(1)));
  await project.evolve(New);
  assert.deepEqual({ ...await project.connected(() => New.query.first()) }, { id: 1, ...pick(3) });
  await project.ok("migrate --down");
  assert.deepEqual({ ...await project.connected(() => Old.query.first()) }, { id: 1, ...pick(1) });
});

onEngines("text becomes JSON only if all of it can be read back", async (project) => {
  await project.evolve(post({ body: field.text() }));
  const [Old, New] = [post({ body: field.text() }), post({ body: field.json() })];
  const store = (body) => project.connected(() => Old.query.upsert({ id: 1, body }));
  project.models(New);
  await project.ok("makemigrations");
  const repeated = project.engine === "postgres" ? ['[{"a": 1, "b": {"c": 1, "c": 2}}]'] : [];
  for (const body of ["1.", "[1.e3]", '"\\x"', ...repeated]) {
    await store(body);
    await project.fails("migrate", /alter column post.body\) failed/);
  }
  const body = `{"a": [-0.5E+3, 10, true, null], "1.": "\\"\\\\\\u0022\\/\\n é😀", "b": {"a": ""}}`;
  await store(`\t${body}\r\n`);
  await project.ok("migrate");
  assert.deepEqual((await project.connected(() => New.query.first())).body, JSON.parse(body));
});

onEngines("a fill written by hand is checked like one from the command line", async (project) => {
  await project.evolve(post({}));
  await project.sql("insert into post (id) values (1)");
  const add = (column, value) => ({ op: "addColumn", table: "post", column, fill: { value } });
  const write = (...operations) =>
    project.migration("blog/0002_add", operations, { after: ["blog/0001_initial"] });
  const seen = { name: "seen", kind: "datetime" };
  write(add(seen, "2024-12-31T09:00:00.123456Z"));
  await project.fails("migrate", /post.seen.*whole milliseconds/);
  write(add({ name: "price", kind: "decimal", precision: 6, scale: 2 }, "1.005"));
  await project.fails("migrate", /post.price.*more than 2 digits/);
  write(add(seen, "2024-12-31 09:00:15"), add({ name: "live", kind: "boolean" }, "false"));
  await project.ok("migrate");
  const { query } = post({ seen: field.datetime(), live: field.boolean() });
  const filled = query.where({ seen: new Date("2024-12-31T09:00:15Z"), live: false });
  assert.equal(await project.connected(() => filled.count()), 1);
});

onEngines("a using expression converts, also under keys", async (project) => {
  await project.evolve(post({ state: field.enum(["old", "live"]).unique(), size: field.text() }));
  await project.sql("insert into post (state, size) values ('old', 'abc'), ('live', '')");
  project.migration("blog/0002_convert", [{
    op: "alterColumn",
    table: "post",
    column: { name: "state", kind: "enum", values: ["archived", "live"] },
    using: `replace("state", 'old', 'archived')`,
    reverseUsing: `replace("state", 'archived', 'old')`,
  }, {
    op: "alterColumn",
    table: "post",
    column: { name: "size", kind: "integer" },
    using: { sqlite: 'length("size")', postgres: 'length("size")', mysql: 'char_length("size")' },
  }], { after: ["blog/0001_initial"] });
  await project.ok("migrate");
  await project.ok("check");
  assert.deepEqual(await values(project, "state"), ["archived", "live"]);
  assert.deepEqual(await values(project, "size"), [3, 0]);
  await project.ok("migrate --down");
  assert.deepEqual(await values(project, "state"), ["old", "live"]);
});

onEngines("no engine invents a value for a required column", async (project) => {
  await project.evolve(post({ title: field.text().nullable() }));
  await project.sql("insert into post (title) values (null)");
  project.models(post({ title: field.text(), views: field.integer() }));
  await project.ok("makemigrations --no-fill post.views --no-fill post.title");
  await project.fails("migrate", /"post.title" holds nulls/);
  await project.sql("update post set title = 'set'");
  await project.fails(
    "migrate",
    /"post" has rows and the migration has no value for their "views"/,
  );
});

onEngines("a filled table gains an automatic key, and loses it again", async (project) => {
  const Old = post({ slug: field.string(9).primaryKey() });
  const New = post({ slug: field.string(9) });
  await project.evolve(Old);
  await project.sql("insert into post (slug) values ('a'), ('b')");
  await project.evolve(New);
  await project.ok("check");
  await project.connected(() => New.query.insert({ slug: "c" }));
  assert.deepEqual(await values(project, "id"), [1, 2, 3]);
  await project.evolve(Old, "--drop post.id");
  await project.ok("migrate --down");
  await project.ok("check");
  assert.deepEqual((await values(project, "slug")).sort(), ["a", "b", "c"]);
});

onEngines("a foreign key is not added over orphans", async (project) => {
  const Author = model("Author", {});
  await project.evolve([Author, post({ author_id: field.integer() })]);
  await project.sql("insert into post (author_id) values (9)");
  project.models([Author, post({ author_id: field.foreignKey(Author) })]);
  await project.ok("makemigrations");
  await project.fails("migrate", /foreign key/);
  await project.sql("insert into author (id) values (9)");
  await project.ok("migrate");
  await project.ok("check");
});

onEngines("reverting asks before it deletes data, under any old name", async (project) => {
  await project.evolve(post({ title: field.text() }));
  await project.evolve(post({ title: field.text(), body: field.text().nullable() }));
  const Article = model("Article", { title: field.text(), story: field.text().nullable() });
  await project.evolve(Article, "--rename post=article --rename article.body=story");
  await project.sql("insert into article (title, story) values ('a', 'b')");
  await project.fails("migrate -r 0001", /deletes the data in article\.story[^]*--yes/);
  await project.fails("migrate -r blog@base", /data in article\.\n[^]*Stopped/, { answers: ["n"] });
  assert.deepEqual(await values(project, "story", "article"), ["b"]);
  await project.ok("migrate -r 0001", { answers: ["y"] });
  assert.deepEqual(await project.sql("select * from post"), [{ id: 1, title: "a" }]);
});

onEngines("reverting the drop of a required column gives rows a blank", async (project) => {
  await project.evolve(post({ title: field.text(), views: field.integer() }));
  await project.sql("insert into post (title, views) values ('a', 5)");
  await project.evolve(post({ title: field.text() }), "--drop post.views");
  await project.ok("migrate --down");
  assert.deepEqual(await project.sql("select * from post"), [{ id: 1, title: "a", views: 0 }]);
  await project.ok("check");
});

onSqlite("a revert that lacks a value says how to give one", async (project) => {
  await project.evolve(post({ code: field.string(5).unique() }));
  await project.sql("insert into post (code) values ('a')");
  await project.evolve(post({}), "--drop post.code");
  await project.fails(
    "migrate --down",
    /no value for their "code"[^]*"reverseFill" and add --accept-edits/,
  );
  const [first, second] = project.files().map((name) => name.replace(".ts", ""));
  rmSync(join(project.root, `blog/migrations/default/${second}.ts`));
  project.migration(`blog/${second}`, [
    { op: "dropConstraint", table: "post", name: "post_code_key" },
    { op: "dropColumn", table: "post", name: "code", reverseFill: { value: "x" } },
  ], { after: [`blog/${first}`] });
  await project.ok("migrate --down --accept-edits");
  assert.deepEqual(await values(project, "code"), ["x"]);
});

onSqlite("an orphan is reported with its table", async (project) => {
  const Post = post({});
  await project.evolve([Post, model("Note", { post_id: field.integer() })]);
  await project.sql("insert into note (post_id) values (7)");
  project.models([Post, model("Note", { post_id: field.foreignKey(Post) })]);
  await project.ok("makemigrations");
  await project.fails("migrate", /does not exist, from "note" to "post"/);
});

onEngines("tables that Crax did not create are never touched", async (project) => {
  await project.evolve(post({}));
  await project.sql(`create table other (post_id integer, foreign key (post_id) references post (id)
    on delete cascade); insert into post (id) values (1); insert into other values (1)`);
  assert.equal(await project.ok("makemigrations"), "No changes detected");
  await project.fails("db_drop_all --yes", /"other", which has no model, refers to it/);
  await project.fails("migrate --down --yes", /drop table post/);
  project.migration("blog/0002_clash", [createTable("other")], { after: ["blog/0001_initial"] });
  await project.fails("migrate", /already exists[^]*--fake -r blog\/0002_clash/);
  assert.deepEqual(await project.sql("select * from other"), [{ post_id: 1 }]);
  assert.deepEqual(await project.applied(), ["blog/0001_initial"]);
});

onEngines("a data step sees the table as it was, whatever the model becomes", async (project) => {
  await project.evolve(post({ title: field.text(), loud: field.boolean().default(false) }));
  await project.sql("insert into post (title) values ('quiet')");
  project.migration(
    "blog/0002_shout",
    `[{ op: "run",
      async up({ model, query }) {
        for (const { id, title } of await model("post").query.all()) {
          await query("update post set title = :title where id = :id", { id, title: title.toUpperCase() });
          await model("post").query.where({ id }).update({ loud: true });
        }
      },
      down: ({ query }) => query("update post set title = lower(title)") }]`,
    { after: ["blog/0001_initial"] },
  );
  const Post = post({ headline: field.text(), loud: field.boolean().default(false) });
  await project.evolve(Post, "--rename post.title=headline");
  const row = await project.connected(() => Post.query.first());
  assert.deepEqual({ ...row }, { id: 1, headline: "QUIET", loud: true });
  await project.ok("migrate -r 0001");
  assert.deepEqual(await values(project, "title"), ["quiet"]);
});
