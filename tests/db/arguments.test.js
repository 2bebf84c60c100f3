import assert from "node:assert/strict";
import { beforeEach, it } from "node:test";
import { field, FieldValueError, model, sql } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Stock = model("Stock", {
  org: field.integer(),
  qty: field.integer().column("quantity"),
  name: field.string(9).nullable(),
});
const Box = model("Box", { stock_id: field.foreignKey(Stock, { onDelete: "cascade" }) });

eachEngine("arguments", [Stock, Box], () => {
  const mine = Stock.query.where({ org: 1 });
  beforeEach(async () => {
    await Stock.query.everyRow().delete();
    await Stock.query.bulkInsert([
      { org: 1, qty: 0, name: "Nut*[?" },
      { org: 1, qty: 5, name: "nut" },
      { org: 1, qty: 7 },
      { org: 2, qty: 0 },
    ]);
  });

  it("applies SQL, a query and an instance's getters as filters", async () => {
    class Empty {
      get qty() {
        return 0;
      }
    }
    const filters = [
      sql`quantity = ${0}`,
      sql`quantity < ${0} or quantity = ${0} -- none left`,
      sql`${sql.ref(Stock.c.qty)} = 0`,
      Stock.query.where({ qty: 0 }),
      new Empty(),
      Object.create({ qty: 0 }),
      Object.assign(Object.create(null), { qty: 0 }),
    ];
    for (const filter of filters) {
      assert.deepEqual(await mine.where(filter).where({ org: 1 }).pluck("qty"), [0]);
      assert.deepEqual(await mine.whereNot(filter).pluck("qty"), [5, 7]);
      assert.deepEqual(await mine.whereAny([filter, { qty: 7 }]).pluck("qty"), [0, 7]);
    }
    assert.equal(await mine.where(sql`quantity = ${5}`).update({ name: "five" }), 1);
    assert.equal(await mine.where(sql`quantity = ${0}`).delete(), 1);
  });

  it("refuses a filter that it cannot read", async () => {
    const filters = [
      new Map([["qty", 0]]),
      new URLSearchParams("qty=0"),
      new Set([0]),
      new Date(),
      /0/,
      [{ qty: 0 }],
      () => false,
      Promise.resolve({ qty: 0 }),
      new (class {})(),
      { [Symbol("or")]: [{ qty: 0 }] },
      Stock.table.select(),
      Box.query,
      Stock,
      Stock.query.limit(1),
      null,
      0,
      false,
      "qty = 0",
    ];
    for (const filter of filters) {
      assert.throws(() => mine.where(filter), TypeError);
      assert.throws(() => mine.whereNot(filter), TypeError);
      assert.throws(() => mine.whereAny([filter]), TypeError);
    }
    await assert.rejects(mine.where(sql`1 = 1); --`).where({ qty: 0 }).delete(), /one statement/);
    await assert.rejects(mine.update(new URLSearchParams("qty=1")), TypeError);
    await assert.rejects(mine.update(sql`quantity = 1`), TypeError);
    await assert.rejects(mine.update({ qty: sql`1` }), FieldValueError);
  });

  it("refuses an argument or option that it would pass over", async () => {
    const row = { org: 3, qty: 3 };
    const calls = [
      () => mine.delete({ qty: 0 }),
      () => mine.update({ qty: 1 }, { where: { qty: 0 } }),
      () => mine.increment({ qty: 1 }, { qty: 0 }),
      () => mine.where({ org: 1 }, { qty: 0 }),
      () => mine.where("qty", "=", 5, "or"),
      () => mine.where("qty", 5),
      () => mine.whereAny({ qty: 0 }, { qty: 5 }),
      () => mine.whereNot({ qty: 0 }, { qty: 5 }),
      () => mine.everyRow({ qty: 0 }),
      () => mine.limit(1, 2),
      () => mine.forUpdate({ skipLocked: true }),
      ...["all", "first", "last", "count", "exists", "stream"].map((name) => () =>
        mine[name]({ qty: 0 })
      ),
      ...["pluck", "countBy", "sum", "min", "max"].map((name) => () => mine[name]("qty", "org")),
      () => mine.get(1, { org: 2 }),
      () => mine.page({ limit: 1, page: 2 }),
      () => mine.withMany("boxes", { from: Box.query, by: "stock_id", where: { id: 0 } }),
      () => mine.withMany("boxes", { from: Box.query, by: "stock_id", to: "id" }),
      () => mine.withCount("boxes", { from: Box.query, by: "stock_id", through: Box.query }),
      () => Stock.query.insert(row, row),
      () => Stock.query.bulkInsert(""),
      () => Stock.query.bulkInsert([row], { ignoreDuplicates: true }),
      () => Stock.query.bulkInsert([row], { skipDuplicates: "yes" }),
      () => Stock.query.upsert({ id: 1, ...row }, "org"),
      () => Stock.query.upsert({ id: 1, ...row }, { updates: [] }),
      () => Stock.query.upsert({ id: 1, ...row }, { update: { qty: 1 } }),
      () => Stock.query.fetchAll("select ? as n", [1]),
      () => Stock.table.delete({ qty: 0 }),
      () => Stock.table.select("qty"),
    ];
    for (const call of calls) await assert.rejects(async () => await call(), TypeError, `${call}`);
    assert.deepEqual(await Stock.query.pluck("qty"), [0, 5, 7, 0]);
    assert.deepEqual([await mine.count("name"), await mine.offset(2).exists("name")], [2, false]);
    const ids = await mine.pluck("id");
    assert.equal((await Promise.all(ids.map(mine.get.bind(mine))))[1].qty, 5);
  });

  it("selects fields from Model.c", async () => {
    const built = Stock.table.select([Stock.c.qty, "org"]).where(Stock.c.qty, "=", 5);
    assert.deepEqual(await built.execute(), [{ qty: 5, org: 1 }]);
    assert.deepEqual(await mine.select([Stock.c.qty]).last(), { qty: 7 });
  });

  it("heeds case, and takes the signs of patterns as text", async () => {
    const names = (...filter) => Stock.query.where("name", ...filter).pluck("name");
    assert.deepEqual(await names("startsWith", "Nut*[?"), ["Nut*[?"]);
    assert.deepEqual(await names("startsWith", "n"), ["nut"]);
    assert.deepEqual(await names("startsWith", "?"), []);
    assert.deepEqual(await names("contains", "N"), ["Nut*[?"]);
    assert.deepEqual(await names("endsWith", ""), ["Nut*[?", "nut"]);
    for (const operator of ["contains", "icontains", "startsWith", "endsWith"]) {
      assert.deepEqual(await names(operator, "n".repeat(60_000)), []);
    }
    for (const pattern of ["N_t*[%", sql.lit("N_t*[%")]) {
      const like = (operator) =>
        Stock.table.select(["name"]).where("name", operator, pattern).execute();
      assert.deepEqual(await like("like"), [{ name: "Nut*[?" }]);
      assert.deepEqual(await like("not like"), [{ name: "nut" }]);
    }
  });

  it("writes to a table that a subquery reads at any depth", async () => {
    await Box.query.insert({ stock_id: (await mine.first()).id });
    const boxed = Box.query.where("stock_id", "in", mine.select("id")).select("stock_id");
    assert.equal(await Stock.query.where("id", "in", boxed).update({ qty: 9 }), 1);
    assert.equal(await Stock.query.where("id", "not in", boxed).delete(), 3);
  });
});
