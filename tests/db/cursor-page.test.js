import assert from "node:assert/strict";
import { before, it } from "node:test";
import { CursorError, field, model, sql } from "@crax/db";
import { writeCursor } from "../../db/queries/cursor.ts";
import { eachEngine } from "./each-engine.js";

const Shelf = model("Shelf", { name: field.string(9).primaryKey() });
const VALUES = {
  rank: [field.integer(), [3, null, -1, 3, 0]],
  word: [field.string(9), ["a", "a ", "É", null, "A", "e", ""]],
  at: [field.datetime(), [new Date(1), new Date(2), null]],
  big: [field.bigint(), [2n ** 62n, 2n ** 62n + 1n]],
  ratio: [field.float(), [0.1 + 0.2, 0.3, -1e300]],
  price: [field.decimal(30, 2), ["9.50", "10.00", "-3.00", null]],
  done: [field.boolean(), [true, null, false]],
  code: [field.uuid(), [crypto.randomUUID(), crypto.randomUUID()]],
  data: [field.bytes(), [Uint8Array.of(255), Uint8Array.of(0, 1), new Uint8Array()]],
  shelf_name: [field.foreignKey(Shelf), ["x", null, "X", "y"]],
};
const each = (make) =>
  Object.fromEntries(Object.entries(VALUES).map(([name, given]) => [name, make(...given)]));
const Item = model("Item", each((kind) => kind.nullable()), { indexes: [["at", "id"]] });
const Tick = model("Tick", {
  at: field.datetime({ storedAs: "text" }).native({
    postgres: "timestamptz",
    mysql: "datetime(6)",
  }),
});

// The same table, as a model that does not know how fine its times are.
const CoarseTick = model("CoarseTick", { at: field.datetime() }, { tableName: "tick" });

async function assertWalks(query, limit, message) {
  const pages = [await query.cursorPage({ limit })];
  while (pages.at(-1).next && pages.length < 20) {
    pages.push(await query.cursorPage({ limit, cursor: pages.at(-1).next }));
  }
  assert.deepEqual(pages.flatMap(({ rows }) => rows), await query.all(), message);
  assert.equal(pages[0].previous, null);
  for (let at = 1; at < pages.length; at++) {
    const earlier = await query.cursorPage({ limit, cursor: pages[at].previous });
    assert.deepEqual(earlier, pages[at - 1], message);
  }
}

eachEngine("cursor pages", [Shelf, Item, Tick], () => {
  before(async () => {
    await Shelf.query.bulkInsert([{ name: "x" }, { name: "X" }, { name: "y" }]);
    await Item.query.bulkInsert(
      Array.from({ length: 12 }, (_, at) => each((_, values) => values[at % values.length])),
    );
  });

  it("walks both ways in the order of any field", async () => {
    await assertWalks(Item.query, 4);
    for (const name of Object.keys(VALUES)) await assertWalks(Item.query.orderBy(name), 3, name);
  });

  it("walks mixed directions, nulls and computed orders", async () => {
    await assertWalks(Item.query.orderBy("-done", "rank", "-word").select("word"), 1);
    await assertWalks(Item.query.where("id", ">", 2).orderBy("at", "-rank"), 2);
    await assertWalks(Item.query.orderBy("-word").alphabetical(), 2);
    await assertWalks(Shelf.query.orderBy("name").alphabetical(), 1);
    const items = Item.query.withOne("shelf", { from: Shelf.query, by: "shelf_name" })
      .withSql("next", sql`id % ${3}`, field.integer()).select("id");
    await assertWalks(items.orderBy("-shelf.name", "next").alphabetical(), 2);
    const counted = Shelf.query.withCount("n", { from: Item.query, by: "shelf_name" });
    await assertWalks(counted.orderBy("-n"), 1);
  });

  it("tells apart times within a millisecond", async () => {
    const times = [3, 1, 2].map((last) => `('2024-01-01 00:00:00.00000${last}')`);
    await Tick.query.execute(`insert into tick (at) values ${times}`);
    await assertWalks(Tick.query.orderBy("at"), 1);
    await assertWalks(CoarseTick.query.orderBy("at"), 1);
  });

  it("answers a cursor that is damaged, forged or from another order with 400", async () => {
    const { next } = await Item.query.cursorPage({ limit: 1, cursor: "" });
    const order = { table: "item", sorts: [{ term: { name: "id" }, isDescending: false }] };
    const forge = (value) => writeCursor(order, { side: ">", values: [value] });
    assert.equal(forge(1), next);
    const forged = ["1", null, {}, [], true, new Date()].map(forge);
    for (const cursor of ["x", next.slice(0, -1), `${next}A`, [next], 7, ...forged]) {
      await assert.rejects(Item.query.cursorPage({ limit: 1, cursor }), CursorError);
    }
    const error = await Item.query.orderBy("-id").cursorPage({ limit: 1, cursor: next })
      .catch((error) => error);
    assert.deepEqual([error.status, error.toResponse().status], [400, 400]);
  });

  it("refuses a query that a cursor cannot follow", async () => {
    await assert.rejects(Item.query.limit(3).cursorPage({ limit: 1 }), /limit or offset/);
    await assert.rejects(Item.query.orderBy(sql`id + 1`).cursorPage({ limit: 1 }), /withSql/);
    await assert.rejects(Item.query.cursorPage({ limit: 0 }), /at least one row/);
    await assert.rejects(Item.query.cursorPage({ limit: 1, after: "x" }), /"after" is not one of/);
  });

  it("leads back from a page whose rows were deleted", async () => {
    const { next } = await Item.query.cursorPage({ limit: 10 });
    await Item.query.where("id", ">", 10).delete();
    const empty = await Item.query.cursorPage({ limit: 2, cursor: next });
    assert.deepEqual([empty.rows, empty.next], [[], null]);
    const { rows } = await Item.query.cursorPage({ limit: 2, cursor: empty.previous });
    assert.deepEqual(rows.map(({ id }) => id), [9, 10]);
  });
});
