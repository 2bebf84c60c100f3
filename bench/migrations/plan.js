// Times `migrate --plan` over 500 migration files, loading included.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runDatabaseCommand } from "@crax/db/migrations";

const COUNT = 500;
const root = mkdtempSync(join(tmpdir(), "crax-bench-"));
const folder = join(root, "blog/migrations/default");
const idOf = (n) => `${String(n + 1).padStart(4, "0")}_step`;

/** Every tenth migration creates a table, and the others add a column and change it. */
function operations(n) {
  const table = `table_${Math.floor(n / 10)}`;
  const column = { name: `column_${n}`, kind: "string", length: 20, nullable: true };
  if (n % 10 > 0) {
    return [
      { op: "addColumn", table, column },
      { op: "alterColumn", table, column: { ...column, length: 40 } },
    ];
  }
  const columns = [{ name: "id", kind: "integer", autoIncrement: true }];
  const constraints = [{ type: "primaryKey", name: `${table}_pkey`, columns: ["id"] }];
  return [{ op: "createTable", table, columns, constraints }];
}

async function time(label) {
  let planned = 0;
  const terminal = {
    print: (line) => planned += line.startsWith("Would apply"),
    warn: console.error,
  };
  const config = { apps: ["blog"], databases: { default: "sqlite:app.sqlite" } };
  const start = performance.now();
  await runDatabaseCommand(["migrate", "--plan"], { config, root, terminal });
  if (planned !== COUNT) throw new Error(`Planned ${planned} migrations, not ${COUNT}`);
  console.log(`${label}: ${Math.round(performance.now() - start)} ms`);
}

try {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  for (let n = 0; n < COUNT; n++) {
    const dependencies = n > 0 ? [`blog/${idOf(n - 1)}`] : [];
    const data = JSON.stringify({ format: 1, dependencies, operations: operations(n) }, null, 2);
    writeFileSync(join(folder, `${idOf(n)}.ts`), `export default ${data} as const;\n`);
  }
  await time("files never seen before");
  await time("files already imported");
} finally {
  rmSync(root, { recursive: true, force: true });
}
