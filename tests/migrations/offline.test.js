import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { field, model } from "@crax/db";
import { findProgram, skipWithout } from "../support/services.js";
import { onEngines, onSqlite, start } from "./project.js";

const shells = {
  postgres: ["psql", ({ url }) => ["-X", "-q", "-v", "ON_ERROR_STOP=1", url]],
  sqlite: ["sqlite3", ({ name }) => [name]],
  mysql: ["mysql", ({ url, name }) => {
    const { hostname, port, username, password } = new URL(url);
    const secret = password ? [`-p${decodeURIComponent(password)}`] : [];
    return [`-h${hostname}`, `-P${port || 3306}`, `-u${username}`, ...secret, name];
  }],
};

function blog(length, more) {
  const Post = model("Post", { title: field.string(length), ...more });
  return [Post, model("Note", { post_id: field.foreignKey(Post, { onDelete: "cascade" }) })];
}

for (const [engine, [program, argumentsFor]] of Object.entries(shells)) {
  const options = skipWithout(findProgram(program), `${program} is not on PATH`);

  onEngines(`the SQL files, run with ${program}, equal migrate`, async (project) => {
    const twin = await project.newDatabase();
    const shell = (path) => start(program, argumentsFor(twin), { input: readFileSync(path) }).done;
    const succeeds = async (path) => {
      const { code, output } = await shell(path);
      assert.equal(code, 0, output);
    };
    const fails = async (path, pattern) => {
      const { code, output } = await shell(path);
      assert.match(output, pattern);
      assert.notEqual(code, 0);
    };
    const contents = (database) =>
      Promise.all([
        database.schema(),
        database.sql("select * from post"),
        database.sql("select * from note"),
        database.sql(
          "select app, name, format, ordinal, checksum, progress from crax_migrations order by ordinal",
        ),
      ]);

    await project.evolve(blog(20));
    project.models(blog(5, { state: field.enum(["it's", "é\\"]) }));
    await project.ok("makemigrations --fill post.state=é\\");
    const unreachable = { url: engine === "sqlite" ? "sqlite:absent/x" : `${twin.url}_absent` };
    const written = async (line) =>
      (await project.ok(line, { database: unreachable })).replaceAll("Wrote ", "").split("\n");
    const [first, second] = await written("migrate --sql");
    assert.match(first, /blog\/migrations\/default\/sql\/0001_initial\.sql$/);

    await fails(second, /blog\/0001_initial is not applied/);
    await succeeds(first);
    await fails(first, /blog\/0001_initial is applied/);
    const rows =
      "insert into post (title) values ('too long'); insert into note (post_id) values (1)";
    for (const { sql } of [twin, project]) await sql(rows);
    await fails(second, /holds a value that does not fit string\(5\)/);
    assert.equal((await twin.sql("select title from post"))[0].title, "too long");
    for (const { sql } of [twin, project]) await sql("update post set title = 'fits'");
    await succeeds(second);
    await project.ok("migrate");
    assert.deepEqual(await contents(twin), await contents(project.database));
    assert.equal(await project.ok("migrate", { database: twin }), "Nothing to do");

    const [undoSecond, undoFirst] = await written("migrate -s --down");
    await fails(undoFirst, /blog\/0002_\w+ is applied/);
    await succeeds(undoSecond);
    await project.ok("migrate --down --yes");
    assert.deepEqual(await contents(twin), await contents(project.database));
  }, { only: [engine], options });
}

onSqlite("a data step cannot be written as SQL", async (project) => {
  project.migration("blog/0001_data", '[{ op: "run", up() {}, down: null }]');
  await project.fails("migrate --sql", /blog\/0001_data: it has a data step/);
  assert.deepEqual(project.files("blog", "default/sql"), []);
});
