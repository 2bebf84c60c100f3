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
