// Rebuilds an indexed SQLite table, and prints the process's peak memory. Takes the row count.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { DatabaseSync } from "node:sqlite";
import { connect } from "@crax/db";
import { applyMigrations } from "@crax/db/migrations";

const rows = Number(process.argv[2] ?? 1_000_000);
const root = mkdtempSync(join(tmpdir(), "crax-bench-"));
const name = join(root, "app.sqlite");
const title = { name: "title", kind: "string", length: 200 };
const initial = {
  format: 1,
  dependencies: [],
  operations: [{
    op: "createTable",
    table: "post",
    columns: [{ name: "id", kind: "integer", autoIncrement: true }, title],
    constraints: [
      { type: "primaryKey", name: "post_pkey", columns: ["id"] },
      { type: "index", name: "post_title_idx", columns: ["title"] },
    ],
  }, {
    op: "sql",
    up: `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${rows})
      insert into post (title) select printf('%0100d', i) from n`,
    down: null,
  }],
};
const shorter = {
  format: 1,
  dependencies: ["blog/0001"],
  operations: [{ op: "alterColumn", table: "post", column: { ...title, length: 100 } }],
};

const databases = await connect({ default: { driver: "sqlite", name } });
const apply = (migrations) =>
  applyMigrations(databases, { apps: [{ name: "blog", models: [], migrations }] });
const peak = () => Math.round(process.resourceUsage().maxRSS / 1024);
try {
  await apply({ "0001": initial });
  const [before, size] = [peak(), Math.round(statSync(name).size / 2 ** 20)];
  const start = performance.now();
  await apply({ "0001": initial, "0002": shorter });
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const handle = new DatabaseSync(name);
  const { kept } = handle.prepare("select count(*) as kept from post").get();
  handle.close();
  if (kept !== rows) throw new Error(`Kept ${kept} rows of ${rows}`);
  console.log(
    `${rows} rows, ${size} MB: ${seconds} s; peak memory ${before} MB before, ${peak()} MB after`,
  );
} finally {
  await databases.close();
  rmSync(root, { recursive: true, force: true });
}
