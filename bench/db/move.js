// Moves a million rows from SQLite to PostgreSQL to MySQL with dumpdata and loaddata. Each step is a
// process whose heap may not pass 64 MB, and each dump must hold the same rows.
// node bench/db/move.js [rows]
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { connect, createTables, field, model } from "@crax/db";
import { runDatabaseCommand } from "@crax/db/migrations";
import { engines, throwawayDatabase } from "../../tests/support/databases.js";

const Line = model("Line", {
  text: field.string(100),
  amount: field.decimal(12, 2),
  at: field.datetime(),
  next_id: field.foreignKey(() => Line).nullable(),
});

function* lines(count) {
  for (let id = 1; id <= count; id++) {
    yield { text: `line ${id}`.padEnd(100, "."), amount: `${id}.25`, at: new Date(1.7e12 + id) };
  }
}

/** Every tenth row refers to a later one. */
async function fill(count) {
  await Line.query.bulkInsert(lines(count));
  await Line.query.execute(`update line set next_id = min(id + 1000, ${count}) where id % 10 = 0`);
}

async function runStep(url, args) {
  const samples = [];
  const sample = () => samples.push(Math.round(process.memoryUsage.rss() / 2 ** 20));
  const timer = setInterval(sample, 100);
  const start = performance.now();
  const apps = [{ name: "bench", models: [Line], migrations: {} }];
  const config = { apps, databases: { default: url } };
  process.exitCode = await runDatabaseCommand([...args, "--quiet"], { config });
  clearInterval(timer);
  sample();
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const peaks = [1, 2, 3, 4].map((part) =>
    Math.max(...samples.slice(0, Math.ceil(samples.length * part / 4)))
  );
  console.log(`${seconds} s, highest RSS by the end of each quarter: ${peaks.join(" ")} MB`);
}

function step(engine, url, ...args) {
  // Left alone, V8 goes on enlarging its young generation, which would look like a leak.
  const limits = ["--max-old-space-size=64", "--max-semi-space-size=4"];
  const line = [...limits, import.meta.filename, "step", url, ...args];
  const output = execFileSync(process.execPath, line, { stdio: ["ignore", "pipe", "inherit"] });
  console.log(`${args[0]} on ${engine}: ${String(output).trim()}`);
}

/** The header names the engine, so it is left out. */
async function hashOfRows(file) {
  const hash = createHash("sha256");
  let isFirst = true;
  for await (const chunk of createReadStream(file)) {
    hash.update(isFirst ? chunk.subarray(chunk.indexOf("\n")) : chunk);
    isFirst = false;
  }
  return hash.digest("hex");
}

async function move(count) {
  const folder = mkdtempSync(join(tmpdir(), "crax-move-"));
  const file = join(folder, "dump.jsonl");
  let first;
  try {
    for (const { engine } of engines.filter(({ options }) => !options.skip)) {
      const { url, drop } = await throwawayDatabase(engine);
      try {
        const databases = await connect({ default: url });
        await createTables([Line]);
        if (!first) await fill(count);
        await databases.close();
        if (first) step(engine, url, "loaddata", file);
        step(engine, url, "dumpdata", "--output", file);
        const hash = await hashOfRows(file);
        if (hash !== (first ??= hash)) throw new Error(`The rows differ on ${engine}`);
      } finally {
        await drop();
      }
    }
    console.log(`All ${count} rows are the same on each engine`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const [word = "1000000", url, ...args] = process.argv.slice(2);
await (word === "step" ? runStep(url, args) : move(Number(word)));
