import assert from "node:assert/strict";
import process from "node:process";
import { seededRandom } from "../support/random.js";
import { onEngines } from "./project.js";
import { RandomSchema } from "./random-models.js";
import { rememberRows } from "./reverted-rows.js";

// CRAX_TEST_SEEDS=100-150 tries more.
const [first, last = first] = (process.env.CRAX_TEST_SEEDS ?? "1-2").split("-").map(Number);
const apps = ["blog", "shop"];

async function fill(schema, { models, tables }) {
  const withoutLinks = (table, row) => ({
    ...row,
    ...Object.fromEntries(table.columns.filter((c) => c.target).map(({ name }) => [name, null])),
  });
  for (const table of tables) {
    await models.get(table).query.bulkInsert(
      schema.rowsOf(table).map((row) => withoutLinks(table, row)),
    );
  }
  for (const table of tables.filter(({ columns }) => columns.some(({ target }) => target))) {
    for (const row of schema.rowsOf(table)) {
      const links = table.columns.filter((c) => c.target).map(({ name }) => [name, row[name]]);
      await models.get(table).query.where({ n: row.n }).update(Object.fromEntries(links));
    }
  }
}

async function migrate(project, database) {
  return (await project.ok("migrate", { database })).match(/Applied/g)?.length ?? 0;
}

/** Compares the columns that the expected rows have. */
async function assertRows(model, expected) {
  const rows = await model.query.orderBy("n").select(...Object.keys(expected[0])).all();
  assert.deepEqual(rows.map((row) => ({ ...row })), expected);
}

async function walk(project, seed) {
  const schema = new RandomSchema(seededRandom(seed * 2654435761), {
    apps,
    engine: project.engine,
  });
  const fresh = await project.newDatabase();
  let before = [];
  let oldModels;
  for (let round = 0; round < 4; round++) {
    const afterRevert = rememberRows(schema);
    if (round === 0) { for (let count = 0; count < 3; count++) schema.addTable(); }
    const flags = round === 0 ? [] : schema.change();
    const survivors = afterRevert();
    // Where the rows allow no revert, the way down is walked without any.
    const reverted = survivors ? project.database : fresh;
    if (!survivors) await migrate(project, fresh);

    const models = schema.models();
    for (const app of apps) {
      project.models(
        schema.tables.filter((table) => table.app === app).map((t) => models.get(t)),
        app,
      );
    }
    const made = await project.ok(["makemigrations", ...flags]);
    if (process.env.CRAX_TEST_VERBOSE) console.log(made, `\nreverted with rows: ${!!survivors}`);
    assert.equal(await project.ok("makemigrations"), "No changes detected");
    const count = await migrate(project);
    await project.ok("check");
    const migrated = await project.database.schema();
    await project.connected(async () => {
      for (const table of schema.tables.filter(({ isNew }) => !isNew)) {
        await assertRows(models.get(table), schema.rowsOf(table));
      }
    });

    if (!survivors) await migrate(project, fresh);
    for (let left = count; left > 0; left--) {
      await project.ok("migrate --down --yes", { database: reverted });
    }
    assert.deepEqual(await reverted.schema(), before);
    await project.connected(async () => {
      for (const [table, rows] of survivors ?? []) await assertRows(oldModels.get(table), rows);
    });
    await migrate(project, reverted);
    assert.deepEqual(await reverted.schema(), migrated);
    if (!survivors) await project.ok("db_drop_all --yes", { database: fresh });

    await project.ok("db_create_all", { database: fresh });
    assert.deepEqual(migrated, await fresh.schema());
    await project.ok("db_drop_all --yes", { database: fresh });

    await project.connected(async () => {
      await fill(schema, { models, tables: schema.tables.filter(({ isNew }) => isNew) });
      for (const table of schema.tables) await assertRows(models.get(table), schema.rowsOf(table));
    });
    before = migrated;
    oldModels = models;
  }
  // A new database takes the migrations in an order of its own.
  await project.ok("migrate", { database: fresh });
  assert.deepEqual(await fresh.schema(), before);
}

for (let seed = first; seed <= last; seed++) {
  onEngines(`random changes keep every value, seed ${seed}`, (project) => walk(project, seed), {
    apps,
  });
}
