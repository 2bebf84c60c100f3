import assert from "node:assert/strict";
import { test } from "node:test";
import { connect, createTables, field, model, sql } from "@crax/db";

const Part = model("Part", { name: field.text().column("title"), stock: field.integer() });

test("filters and selections keep their types", async () => {
  const databases = await connect({ default: "sqlite::memory:" });
  await createTables([Part]);
  await Part.query.insert({ name: "nut", stock: 1 });

  const built = await Part.table.select([Part.c.name, "stock"]).execute();
  const [row] = await Part.query.where(sql`stock > 0`).where(Part.query).select([Part.c.name])
    .all();
  const typed: [{ name: string; stock: number }[], string] = [built, row!.name];
  assert.deepEqual(typed, [[{ name: "nut", stock: 1 }], "nut"]);

  // @ts-expect-error: it was not selected.
  assert.equal(built[0]!.id, undefined);
  // @ts-expect-error: it was not selected.
  assert.equal(row!.stock, undefined);
  // @ts-expect-error: a column's name is not a field.
  assert.throws(() => Part.query.where({ title: "nut" }));
  // @ts-expect-error: a Map is no filter.
  assert.throws(() => Part.query.where(new Map()));
  await databases.close();
});
