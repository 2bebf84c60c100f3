// Memory while exporting a million rows, and the time of an import at its limit.
// node bench/admin/csv.js [sqlite|postgres]
import process from "node:process";
import { connect, createTables, field, model } from "../../db/mod.ts";
import { csvSite } from "../../tests/admin/csv-site.js";
import { throwawayDatabase } from "../../tests/support/databases.js";

const ROWS = 1_000_000, IMPORTED = 10_000;
const Sale = model("Sale", {
  name: field.string(40),
  price: field.decimal(8, 2),
  at: field.datetime(),
});

async function timed(label, work) {
  const start = performance.now();
  const result = await work();
  console.log(`${label}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  return result;
}

async function exportAll(site) {
  const peaks = [];
  let lines = 0;
  for await (const chunk of (await site.fetch("sale/export")).body) {
    const fifth = Math.min(Math.floor(lines / ROWS * 5), 4);
    peaks[fifth] = Math.max(peaks[fifth] ?? 0, Math.round(process.memoryUsage.rss() / 2 ** 20));
    for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
  }
  console.log(`${lines - 1} rows; peak resident MiB in each fifth: ${peaks.join(", ")}`);
}

const database = await throwawayDatabase(process.argv[2] ?? "sqlite");
const connection = await connect({ default: database.url });
try {
  await createTables([Sale]);
  await Sale.query.execute(
    `insert into sale (name, price, at)
     with recursive n (i) as (select 1 union all select i + 1 from n where i < ${ROWS})
     select 'Sale ' || i, -12.5, '2026-01-01T00:00:00.000Z' from n`,
  );
  const site = csvSite({ models: [Sale] });
  await timed("Export", () => exportAll(site));
  const rows = Array.from({ length: IMPORTED }, (_, at) => `${at + 1},Changed ${at}`);
  const shown = await timed("Preview", () => site.preview("sale", `id,name\n${rows.join("\n")}`));
  await timed("Import", shown.apply);
  console.log(`${await Sale.query.where("name", "startsWith", "Changed").count()} rows changed`);
} finally {
  await connection.close();
  await database.drop();
}
