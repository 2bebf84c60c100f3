import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { onEngines, onSqlite } from "./project.js";

// The files under frozen/ are format 1 as users have it. Never change them.
const app = fileURLToPath(new URL("frozen/blog", import.meta.url));
const dump = readFileSync(new URL("frozen/sqlite.dump", import.meta.url), "utf8");

onEngines("migration files of format 1 apply and revert", async (project) => {
  project.config.apps = [app];
  await project.ok("migrate");
  await project.ok("check");
  const author = { id: 1, handle: "editor", role: "staff", mentor_id: 1 };
  assert.deepEqual(await project.sql("select * from author"), [author]);
  await project.ok("migrate --down --yes");
  await project.ok("check");
  assert.deepEqual(await project.sql("select * from writer"), [{
    id: 1,
    name: "editor",
    age: null,
  }]);
});

onSqlite("a history of format 1 is read, and its checksums still hold", async (project) => {
  project.config.apps = [app];
  await project.sql(dump);
  assert.equal(await project.ok("migrate"), "Nothing to do");
  await project.ok("check");
  await project.ok("migrate -r blog@base --yes");
  assert.deepEqual(await project.database.schema(), []);
});

// Likewise frozen-2/, for format 2.
const second = (path) => fileURLToPath(new URL(`frozen-2/${path}`, import.meta.url));

onEngines("migration files of format 2 apply and revert", async (project) => {
  const isPostgres = project.engine === "postgres";
  project.config.apps = [second("shop"), ...isPostgres ? [second("auth")] : []];
  await project.ok("migrate");
  await project.sql("insert into sale (state) values ('paid')");
  assert.deepEqual(await project.sql("select state, twice from sale where qty = 2"), [{
    state: "paid",
    twice: 8,
  }]);
  if (isPostgres) {
    const added = await project.sql("insert into auth.user default values returning tags::text");
    assert.deepEqual(added, [{ tags: '{"a b",NULL}' }]);
    await project.ok("migrate -r auth@base --yes");
  }
  await project.sql("delete from sale");
  await project.ok("migrate -r shop@base --yes");
  assert.deepEqual(await project.database.schema(), []);
});

onSqlite("the originals in a history are read, and a revert puts them back", async (project) => {
  project.config.apps = [second("shop")];
  await project.sql(readFileSync(second("sqlite.dump"), "utf8"));
  assert.equal(await project.ok("migrate"), "Nothing to do");
  await project.ok("migrate --down");
  assert.match(String(await project.database.schema()), /"qty" INT\b/);
});
