import assert from "node:assert/strict";
import process from "node:process";
import { seededRandom } from "../support/random.js";
import { onEngines } from "./project.js";
import { RandomSchema } from "./random-models.js";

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

async function walk(project, seed) {
  const schema = new RandomSchema(seededRandom(seed * 2654435761), apps);
  const fresh = await project.newDatabase();
  const empty = await project.newDatabase();
  let before = [];
  for (let round = 0; round < 4; round++) {
    if (round === 0) { for (let count = 0; count < 3; count++) schema.addTable(); }
    const flags = round === 0 ? [] : schema.change();
    const models = schema.models();
    for (const app of apps) {
      project.models(
        schema.tables.filter((table) => table.app === app).map((t) => models.get(t)),
        app,
      );
    }
    const made = await project.ok(["makemigrations", ...flags]);
    if (process.env.CRAX_TEST_VERBOSE) console.log(made);
    assert.equal(await project.ok("makemigrations"), "No changes detected");
    await project.ok("migrate");
    await project.ok("check");

    await project.ok("db_create_all", { database: fresh });
    const expected = await fresh.schema();
    await project.ok("db_drop_all --yes", { database: fresh });
    assert.deepEqual(await project.database.schema(), expected);

    await project.connected(async () => {
      await fill(schema, { models, tables: schema.tables.filter(({ isNew }) => isNew) });
      for (const table of schema.tables) {
        const rows = await models.get(table).query.all();
        assert.deepEqual(
          rows.map((row) => ({ ...row })).sort((a, b) => a.n - b.n),
          schema.rowsOf(table),
        );
      }
    });

    // Reverting a drop cannot bring data back, so the way down is walked without any.
    const count = (await project.ok("migrate", { database: empty })).match(/Applied/g)?.length ?? 0;
    for (let left = count; left > 0; left--) {
      await project.ok("migrate --down", { database: empty });
    }
    assert.deepEqual(await empty.schema(), before);
    await project.ok("migrate", { database: empty });
    assert.deepEqual(await empty.schema(), expected);
    before = expected;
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
