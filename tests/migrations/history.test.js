import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { createTable, onEngines, onSqlite } from "./project.js";

const first = { after: ["blog/0001_post"] };
const add = (name, more) => ({
  op: "addColumn",
  table: "post",
  column: { name, kind: "integer", nullable: true, ...more },
});

function threeMigrations(project) {
  project.migration("blog/0001_post", [createTable("post")]);
  project.migration("blog/0002_a", [add("a")], first);
  project.migration("blog/0003_b", [add("b")], { after: ["blog/0002_a"] });
}

onSqlite("revisions go forwards and backwards, and history shows where", async (project) => {
  threeMigrations(project);
  project.migration("shop/0001_item", [createTable("item")]);
  assert.match(
    await project.ok("migrate --plan -r 0002"),
    /Would apply blog\/0002_a\n {2}add column post.a$/,
  );
  assert.deepEqual(await project.database.schema(), []);
  await project.fails("migrate -r 0001", /any of blog\/0001_post, shop\/0001_item/);
  await project.fails("migrate -r 0009", /no migration has that id/);
  await project.fails("migrate -r head", /name its app/);
  await project.fails("migrate -n -r 0002", /it is not applied/);
  await project.ok("migrate --revision 0002_a");
  assert.equal(
    (await project.ok("history")).replace(/\d{4}-\S+Z/g, "T"),
    `blog/0002_a -> blog/0003_b, default/blog@head, pending
blog/0001_post -> blog/0002_a, default/blog, applied T
base -> blog/0001_post, default/blog, applied T
base -> shop/0001_item, default/shop@head, pending`,
  );
  assert.match(await project.ok("history -l -a blog"), /^\S+ -> blog\/0003_b,.*$/);
  assert.match(await project.ok("history blog -s 2"), /^base -> blog\/0001_post,.*$/);
  await project.fails("history blog --step 3", /not that many/);
  await project.ok("migrate -r default/blog@head");
  await project.ok("migrate");
  await project.ok("migrate -a blog -n");
  await project.ok("migrate --down");
  assert.deepEqual(await project.applied(), ["blog/0001_post", "blog/0002_a"]);
  await project.ok("migrate -r blog@base");
  assert.deepEqual(await project.database.schema(), []);
}, ["blog", "shop"]);

onEngines(
  "two heads are detected and merged, and the older one is applied late",
  async (project) => {
    project.migration("blog/0001_post", [createTable("post")]);
    project.migration("blog/0003_mine", [add("mine")], first);
    await project.ok("migrate");
    await project.sql("insert into post (mine) values (7)");
    const theirs = { ...add("theirs", { nullable: false }), fill: { value: 1 } };
    project.migration("blog/0002_theirs", [theirs], first);
    for (const command of ["migrate", "makemigrations --check"]) {
      await project.fails(command, /2 heads, blog\/0002_theirs, blog\/0003_mine.*--merge/);
    }
    assert.match(await project.ok("makemigrations --merge"), /0004_merge.ts/);
    await project.ok("migrate");
    assert.deepEqual(await project.sql("select * from post"), [{ id: 1, mine: 7, theirs: 1 }]);
    await project.ok("migrate -r 0003 --yes");
    await project.ok("migrate --down --yes");
    assert.deepEqual(await project.sql("select * from post"), [{ id: 1, mine: 7 }]);
  },
);

onSqlite("heads that contradict each other are not merged", async (project) => {
  project.migration("blog/0001_post", [createTable("post"), add("a")]);
  const alter = (kind) => [{ ...add("a", { kind }), op: "alterColumn" }];
  project.migration("blog/0002_one", alter("text"), first);
  project.migration("blog/0002_other", alter("bigint"), first);
  await project.fails("makemigrations --merge", /both change "post.a"/);
  project.migration("blog/0002_other", [{ op: "dropColumn", table: "post", name: "a" }], first);
  await project.fails("makemigrations --merge", /conflict in blog\/0002_one: there is no column/);
});

onSqlite("a reformatted migration is unchanged, and an edited one is reported", async (project) => {
  const path = "blog/migrations/default/0001_post.mjs";
  const source = `export default { format: 1, dependencies: [], operations: [
    { op: "sql", up: \`create table t (a text,
      b text default 'x  y')\`, down: null },
    { op: "run", up: (context) => context.query("select 1"), down: null },
  ] };\n`;
  project.write(path, source);
  await project.ok("migrate");
  const reformatted = `// A comment.\n${source}`.replaceAll("\n", "\r\n\t").replaceAll('"', "'")
    .replace("(context)", "context").replace("] };", "], }");
  project.write(path, reformatted);
  assert.equal(await project.ok("migrate"), "Nothing to do");
  for (const [old, edit] of [["a text", "a real"], ["x  y", "x y"], ["select 1", "select 2"]]) {
    project.write(path, source.replace(old, edit));
    await project.fails("migrate", /blog\/0001_post changed after it was applied/);
  }
  assert.match(await project.ok("history"), /edited since/);
  await project.fails("check", /changed after it was applied/);
  await project.ok("migrate --accept-edits");
  await project.ok("check");
});

onSqlite("older files may start on a newer database, but not change it", async (project) => {
  threeMigrations(project);
  await project.ok("migrate");
  rmSync(join(project.root, "blog/migrations/default/0003_b.mjs"));
  assert.match(await project.ok("migrate"), /Note: .*blog\/0003_b, for which there is no file/);
  await project.fails("migrate --down", /blog\/0003_b, for which there is no file/);
  await project.sql("update crax_migrations set format = 2");
  await project.fails("migrate", /applied by a newer @crax\/db/);
});

onSqlite("a faulty file is refused by name before anything runs", async (project) => {
  project.migration("blog/0001_post", [createTable("post")]);
  const faults = [
    [[{ op: "explode" }], first, /operations\[0\].op must be one of createTable/],
    [[{ op: "sql", up: "select 1" }], first, /down must be the reverse step, or null/],
    [[{ op: "sql", up: { mysql: "do 1" }, down: null }], first, /no SQL for sqlite/],
    [[add("a", { nulable: true })], first, /unknown key "nulable"/],
    [[add("a", { kind: "string" })], first, /length must be a whole number/],
    [[add("id")], first, /column "post.id" exists already/],
    [[{ op: "dropColumn", table: "post", name: "id" }], first, /"post_pkey" still uses/],
    [[], { after: ["shop/0001"] }, /depends on shop\/0001, which no listed app has/],
    [[], { after: ["blog/0002_bad"] }, /blog\/0002_bad needs blog\/0002_bad/],
    [[], { format: 3 }, /format 3, which needs a newer/],
    ["[", first, /Cannot load .*0002_bad.mjs/],
  ];
  for (const [operations, options, pattern] of faults) {
    project.migration("blog/0002_bad", operations, options);
    assert.match(await project.fails("migrate", pattern), /0002_bad/);
  }
  assert.deepEqual(await project.database.schema(), []);
});
