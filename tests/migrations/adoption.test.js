import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { runtime } from "../support/runtime.js";
import { slowTest } from "../support/services.js";
import { edits } from "./adoption/edits.js";
import {
  baseline,
  inspectInto,
  migrate,
  read,
  revert,
  rewrite,
  write,
} from "./adoption/journey.js";
import { onEngines, start } from "./project.js";
import { assertSameDump, dump, load, withPrograms } from "./shells.js";

const slow = { ...slowTest, timeout: 600_000 };
// What the engines do to a schema does not depend on the runtime, and each journey takes seconds.
const once = runtime === "node" ? slow : { skip: "Node runs it" };
const config = fileURLToPath(new URL("../../deno.json", import.meta.url));

function loadSchema(project, name) {
  const file = new URL(`adoption/schemas/${name}.${project.engine}.sql`, import.meta.url);
  return load(project, readFileSync(file));
}

async function journey(project, name, kinds) {
  await loadSchema(project, name);
  const original = await dump(project);
  await inspectInto(project);
  await baseline(project);
  assert.ok(await read(project) > 0);
  await rewrite(project);
  // PostgreSQL moves a row that is updated.
  assertSameDump((await dump(project)).sort(), original.sort());
  assert.ok(await write(project, { Nothing: null }) > 0);

  const before = await dump(project);
  for (const kind of kinds) await migrate(project, kind);
  assert.ok((await project.applied()).length > 1);
  await read(project);
  await revert(project);
  assertSameDump(await dump(project), before);
}

const schemas = ["library", "django", "rails", "prisma", "odd"];

for (const engine of ["sqlite", "postgres", "mysql"]) {
  const only = [engine];
  const options = withPrograms(engine);

  onEngines(
    "a hand-made schema is adopted, written, widened and reverted",
    (project) => journey(project, "library", ["widen"]),
    { only, options },
  );

  for (const name of schemas) {
    onEngines(
      `the ${name} schema is the same after every kind of migration is reverted`,
      (project) => journey(project, name, Object.keys(edits)),
      { only, options: { ...options, ...once } },
    );
  }

  onEngines("generated models pass Deno's type checker and formatter", async (project) => {
    const files = [];
    for (const name of schemas) {
      const database = await project.newDatabase();
      await loadSchema({ engine, database }, name);
      const typesFrom = import.meta.resolve("@crax/db");
      const source = await project.ok("inspectdb", { database, typesFrom });
      project.write(`${name}.ts`, `${source.replace(/\nNote: .*$/, "")}\n`);
      files.push(join(project.root, `${name}.ts`));
    }
    for (
      const command of [
        ["check", "--config", config],
        ["fmt", "--check", "--no-config"],
        ["fmt", "--check", "--no-config", "--line-width=120"],
      ]
    ) {
      const { code, output } = await start(process.execPath, [...command, ...files]).done;
      assert.equal(code, 0, output);
    }
  }, {
    only,
    options: { ...options, ...slow, ...runtime !== "deno" && { skip: "It needs Deno" } },
  });
}
