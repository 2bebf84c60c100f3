import assert from "node:assert/strict";
import { beforeEach, it } from "node:test";
import { field, FieldValueError, model, sql, UniqueViolationError } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Item = model("Item", {
  name: field.string(20).unique(),
  rank: field.integer().nullable(),
  code: field.string(10).nullable().unique(),
  active: field.boolean().default(true),
}, { orderBy: "name" });
const Cell = model("Cell", {
  x: field.integer(),
  y: field.string(5),
  note: field.text().nullable(),
}, { primaryKey: ["x", "y"] });
const Counter = model("Counter", {});
const Odd = model("Odd", {
  order: field.integer().nullable(),
  'we"ir`d?': field.text().nullable(),
  valueOf: field.text().nullable(),
}, { tableName: "select" });

eachEngine("queries", [Item, Cell, Counter, Odd], ({ engine, log }) => {
  const names = (query) => query.pluck("name");
  beforeEach(async () => {
    await Item.query.everyRow().delete();
    await Item.query.bulkInsert([
      { name: "b", rank: 2 },
      { name: "a", rank: 2, code: "A" },
      { name: "B", active: false },
      { name: "50%_!", rank: 1 },
    ]);
  });

  it("orders by code point, with null first and the key breaking ties", async () => {
    assert.deepEqual(await names(Item.query), ["50%_!", "B", "a", "b"]);
    assert.deepEqual(await names(Item.query.orderBy("rank")), [
      "B",
      "50%_!",
      "b",
      "a",
    ]);
    assert.deepEqual(await names(Item.query.orderBy("-rank")), [
      "a",
      "b",
      "50%_!",
      "B",
    ]);
    const builder = Item.table.select(["rank"]).orderBy("rank", "desc");
    assert.deepEqual((await builder.execute()).map(({ rank }) => rank), [
      2,
      2,
      1,
      null,
    ]);
    assert.equal((await Item.query.first()).name, "50%_!");
    assert.equal((await Item.query.last()).name, "b");
    assert.equal((await Item.query.limit(2).offset(1).last()).name, "a");
    assert.equal(await Item.query.limit(0).first(), undefined);
  });

  it("keeps the rest of a query in get, after a plain one", async () => {
    const { id } = await Item.query.where({ name: "a" }).first();
    assert.equal((await Item.query.get(id)).name, "a");
    assert.equal(await Item.query.get(-1), undefined);
    assert.equal(await Item.query.where({ rank: 1 }).get(id), undefined);
    assert.equal(await Item.query.limit(0).get(id), undefined);
    assert.deepEqual({ ...await Item.query.select("rank").get(id) }, { rank: 2 });
    await assert.rejects(Item.query.forUpdate().get(id), /no transaction is open/);
    await assert.rejects(Item.query.get("1"), FieldValueError);
  });

  it("refuses a filter with a limit, which would match more than it gives", () => {
    const ranked = Item.query.where({ rank: 2 });
    assert.throws(() => Item.query.whereAny([ranked.limit(1)]), /has a limit or offset/);
    assert.throws(() => Item.query.whereNot(ranked.offset(1)), /has a limit or offset/);
  });

  it("takes more choices than SQLite nests", async () => {
    const choices = Array.from({ length: 1200 }, (_, at) => ({ rank: 1200 - at }));
    assert.equal(await Item.query.whereAny(choices).count(), 3);
  });

  it("filters", async () => {
    const { query } = Item;
    const cases = [
      [query.where({ name: "b" }), ["b"]],
      [query.where({ name: "b " }), []],
      [query.where("name", "in", ["a ", "b"]), ["b"]],
      [query.where({ name: "x".repeat(99) }), []],
      [query.where({ rank: 2 ** 40 }), []],
      [query.where({ rank: null }), ["B"]],
      [query.where({ rank: 2, active: true }).where("name", ">", "a"), ["b"]],
      [query.where("rank", "!=", 2), ["50%_!", "B"]],
      [query.where("rank", "in", [1, null]), ["50%_!", "B"]],
      [query.where("rank", "in", []), []],
      [query.where("rank", "not in", [2]), ["50%_!", "B"]],
      [query.where("name", "contains", "%_!"), ["50%_!"]],
      [query.where("name", "startsWith", "_"), []],
      [query.where("name", "endsWith", "B"), ["B"]],
      [query.where("name", "icontains", "B"), ["B", "b"]],
      [query.whereAny([{ name: "a" }, query.where("rank", "<", 2)]), [
        "50%_!",
        "a",
      ]],
      [query.whereAny([]), []],
      [query.whereNot({ rank: 2 }), ["50%_!", "B"]],
      [query.where("id", "in", query.limit(2).select("id")), ["50%_!", "B"]],
    ];
    for (const [index, [filtered, expected]] of cases.entries()) {
      assert.deepEqual(await names(filtered), expected, `case ${index}`);
    }
    assert.deepEqual(
      await Item.table.select().where("id", "in", []).execute(),
      [],
    );
  });

  it("throws on a filter that is undefined or of the wrong type", async () => {
    for (
      const value of [undefined, 0, false, ["a"], { "!=": "" }, new Date()]
    ) {
      await assert.rejects(
        async () => await Item.query.where({ name: value }).delete(),
        FieldValueError,
      );
      await assert.rejects(
        async () => await Item.query.where("name", "in", [value]).all(),
        FieldValueError,
      );
      await assert.rejects(async () =>
        await Item.query.fetchAll(
          Item.table.select().where(Item.c.name, "=", value),
        ), FieldValueError);
    }
    for (const key of [undefined, null, "1", NaN, {}]) {
      await assert.rejects(Item.query.get(key), FieldValueError);
    }
    assert.throws(
      () => Item.query.where(undefined),
      /expected an object of fields/,
    );
    assert.throws(() => Item.query.where({ nope: 1 }), /no field "nope"/);
    assert.throws(
      () => Item.query.where("name", "or 1=1 --", "a"),
      /not an operator/,
    );
    assert.throws(() => Item.query.orderBy("name; drop"), /no field/);
    assert.throws(() => Item.query.limit("1"), FieldValueError);
    assert.throws(() => Item.query.offset(-1), FieldValueError);
    await assert.rejects(
      Item.query.insert({ name: "c", admin: true }),
      /no field "admin"/,
    );
    assert.equal(await Item.query.count(), 4);
  });

  it("pages and counts", async () => {
    const page = (options) => Item.query.select("name").page(options);
    assert.deepEqual(await page({ limit: 1, offset: 1 }), {
      rows: [{ name: "B" }],
      total: 4,
    });
    assert.deepEqual(await page({ limit: 5, offset: 3 }), {
      rows: [{ name: "b" }],
      total: 4,
    });
    assert.deepEqual(await page({ limit: 5, offset: 9 }), {
      rows: [],
      total: 4,
    });
    assert.equal(await Item.query.offset(1).count(), 3);
    assert.equal(await Item.query.offset(4).exists(), false);
    assert.deepEqual(
      await Item.query.countBy("active"),
      new Map([[true, 3], [false, 1]]),
    );
    assert.equal(await Item.query.sum("rank"), 5);
    assert.equal(await Item.query.where({ name: "none" }).max("rank"), null);
    assert.deepEqual(
      await Item.table.select(["name"]).orderBy("name").limit(1).offset(1)
        .execute(),
      [{ name: "B" }],
    );
  });

  it("counts the rows a write matched, changed or not", async () => {
    assert.equal(
      await Item.query.where({ rank: 2 }).update({ rank: 2, code: undefined }),
      2,
    );
    assert.equal(
      await Item.query.where({ name: "none" }).update({ rank: 2 }),
      0,
    );
    assert.equal(await Item.query.where({ code: "A" }).update({}), 1);
    assert.equal(
      await Item.query.execute(
        "update item set active = :active where name = :name",
        { active: false, name: "a" },
      ),
      1,
    );
    assert.equal(await Item.query.execute("select * from item"), 0);
    assert.equal(
      await Item.query.where(
        "id",
        "in",
        Item.query.where({ active: false }).select("id"),
      ).delete(),
      2,
    );
    assert.equal(
      await Item.query.execute(
        Item.table.delete().where(Item.c.name, "=", "b"),
      ),
      1,
    );
  });

  it("refuses to update or delete without a filter", async () => {
    await assert.rejects(Item.query.delete(), /no filter/);
    await assert.rejects(Item.query.where({}).update({ rank: 0 }), /no filter/);
    await assert.rejects(
      Item.query.everyRow().limit(1).delete(),
      /has a limit/,
    );
    assert.equal(await Item.query.count(), 4);
  });

  it("upserts on the named constraint only", async () => {
    const a = await Item.query.where({ name: "a" }).first();
    assert.deepEqual(
      await Item.query.upsert({ name: "a", rank: 9 }, { on: "name" }),
      { ...a, rank: 9 },
    );
    assert.equal(
      (await Item.query.upsert({ name: "a", rank: 1 }, {
        on: "name",
        update: [],
      })).rank,
      9,
    );
    assert.equal(
      (await Item.query.upsert({ id: a.id, name: "renamed" })).rank,
      9,
    );
    assert.equal(
      (await Item.query.upsert({ name: "new", rank: 3 }, { on: "name" })).rank,
      3,
    );
    await assert.rejects(
      Item.query.upsert({ name: "other", code: "A", rank: 0 }, { on: "name" }),
      UniqueViolationError,
    );
    assert.equal((await Item.query.get(a.id)).rank, 9);
    await assert.rejects(
      Item.query.upsert({ name: "a", rank: 1 }, { on: "rank" }),
      /not a key/,
    );
    const racing = await Promise.all(
      [1, 2, 3, 4, 5, 6].map((rank) => Item.query.upsert({ name: "race", rank }, { on: "name" })),
    );
    assert.equal(new Set(racing.map(({ id }) => id)).size, 1);
    await Item.query.bulkInsert([{ name: "b" }, { name: "z" }], {
      skipDuplicates: true,
    });
    assert.equal(await Item.query.count(), 7);
  });

  it("handles composite keys and awkward names", async () => {
    assert.deepEqual(await Cell.query.insert({ x: 1, y: "a" }), {
      x: 1,
      y: "a",
      note: null,
    });
    await Cell.query.upsert({ x: 1, y: "a", note: "set" });
    assert.equal((await Cell.query.get({ x: 1, y: "a" })).note, "set");
    await assert.rejects(Cell.query.get({ x: 1 }), FieldValueError);
    const values = { order: 1, 'we"ir`d?': "x" };
    await Odd.query.insert(values);
    assert.deepEqual(await Odd.query.where(values).all(), [{
      id: 1,
      ...values,
      valueOf: null,
    }]);
  });

  it("never reuses an id, and counts on from a given one", async () => {
    await Counter.query.where(await Counter.query.insert({})).delete();
    assert.deepEqual(await Counter.query.insert({}), { id: 2 });
    await Counter.query.insert({ id: 10 });
    await Counter.query.bulkInsert([{}, { id: 20 }, {}, { id: 0 }]);
    assert.deepEqual(await Counter.query.pluck("id"), [0, 2, 10, 11, 20, 21]);
  });

  it("inserts 100,000 rows in chunks, all or none", async () => {
    const cells = Array.from({ length: 100_000 }, (_, x) => ({ x, y: "bulk" }));
    const stored = Cell.query.where({ y: "bulk" });
    await assert.rejects(
      Cell.query.bulkInsert([...cells.slice(0, 2000), cells[0]]),
      UniqueViolationError,
    );
    await assert.rejects(
      Cell.query.bulkInsert([...cells.slice(0, 2000), { x: "bad" }]),
      FieldValueError,
    );
    assert.equal(await stored.count(), 0);
    log.length = 0;
    await Cell.query.bulkInsert(cells);
    assert.match(log[0].sql, /^begin/);
    assert.equal(log.at(-1).sql, "commit");
    assert.ok(log.length > 10 && log.length < 1000);
    assert.equal(await stored.count(), 100_000);
    await Cell.query.bulkInsert([]);
  });

  it("binds :name in raw SQL, and nowhere else", async () => {
    const text =
      "select ':skip' as a, name /* :no */ from item -- :never ' \n where name = :name or code = :name";
    assert.deepEqual(await Item.query.fetchAll(text, { name: "A" }), [{
      a: ":skip",
      name: "a",
    }]);
    const byName = "select id from item where name = :name";
    assert.deepEqual(await Item.query.fetchAll(byName, { name: 0 }), []);
    assert.deepEqual(
      await Item.query.fetchAll(byName, { name: "\\' or 1=1 -- " }),
      [],
    );
    for (
      const values of [{}, { name: undefined }, { name: ["a"] }, {
        name: { a: 1 },
      }]
    ) {
      await assert.rejects(
        Item.query.fetchAll(byName, values),
        FieldValueError,
      );
    }
    const listed = await Item.query.fetchAll(
      "select id from item where name in (:names) limit :limit",
      { names: ["a", "b", "B"], limit: 2 },
    );
    assert.equal(listed.length, 2);
    assert.deepEqual(
      await Item.query.fetchOne(sql`select name from item where code = ${"A"}`),
      { name: "a" },
    );
    await assert.rejects(
      Item.query.execute("delete from item; delete from cell"),
      /more than one/,
    );
    const two = sql`delete from item; delete from cell`;
    await assert.rejects(Item.query.execute(two), /more than one|multiple commands|SQL syntax/);
  });

  it("reports each query and its time", async () => {
    log.length = 0;
    await Item.query.where({ rank: 2 }).all();
    const error = await Item.query.fetchAll("select nothing from nowhere")
      .catch((thrown) => thrown);
    assert.deepEqual(
      log.map((event) => [event.database, event.parameters, event.error]),
      [["default", [2], undefined], ["default", [], error]],
    );
    assert.ok(log[0].duration > 0);
  });

  it("refuses to increment by null", async () => {
    await assert.rejects(
      Item.query.where({ name: "a" }).increment({ rank: null }),
      FieldValueError,
    );
    assert.equal((await Item.query.where({ name: "a" }).first()).rank, 2);
  });

  it("counts on from an id that an update gave", async () => {
    const { id } = await Item.query.insert({ name: "moved" });
    await Item.query.where({ id }).update({ id: id + 1 });
    assert.equal((await Item.query.insert({ name: "next" })).id, id + 2);
  });

  it("does not take an empty choice for a filter", async () => {
    for (const empty of [{}, Item.query]) {
      const query = Item.query.whereAny([{ name: "a" }, empty]);
      await assert.rejects(query.delete(), /has no filter/);
      assert.equal(await query.count(), 4);
    }
  });

  it("tells trailing spaces apart in countBy and in a subquery", async () => {
    await Cell.query.bulkInsert(["a", "a ", "a "].map((note, x) => ({ x, y: "pad", note })));
    const padded = Cell.query.where({ y: "pad" });
    assert.deepEqual(await padded.countBy("note"), new Map([["a", 1], ["a ", 2]]));
    const first = padded.where({ x: 0 }).select("note");
    assert.deepEqual(await padded.where("note", "in", first).pluck("x"), [0]);
    assert.equal(await padded.where("note", "not in", first).delete(), 2);
    assert.equal(await padded.where("note", "in", first).delete(), 1);
  });

  if (engine === "mysql") {
    it("goes on after a value too large for the server", async () => {
      const { most } = await Cell.query.fetchOne("select @@max_allowed_packet as most");
      const note = "x".repeat(Number(most));
      await assert.rejects(Cell.query.insert({ x: 1, y: "huge", note }), { name: "DatabaseError" });
      assert.equal(await Cell.query.where({ y: "huge" }).count(), 0);
    });
  }
});
