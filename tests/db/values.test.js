import assert from "node:assert/strict";
import { it } from "node:test";
import { field, FieldValueError, model, sql } from "@crax/db";
import { seededRandom } from "../support/random.js";
import { eachEngine } from "./each-engine.js";

const kinds = {
  string: field.string(5),
  text: field.text(),
  integer: field.integer(),
  bigint: field.bigint(),
  float: field.float(),
  money: field.decimal(12, 2),
  wide: field.decimal(30, 10),
  boolean: field.boolean(),
  date: field.date(),
  datetime: field.datetime(),
  uuid: field.uuid(),
  json: field.json(),
  bytes: field.bytes(),
  enum: field.enum(["a", "it's", "b\\c"]),
};
const mapKinds = (change) =>
  Object.fromEntries(
    Object.entries(kinds).map(([name, kind]) => [name, change(kind, name)]),
  );

const sample = {
  string: "😀😀😀😀😀",
  text: "'; \\ \" ? $1 :name é\n",
  integer: -2147483648,
  bigint: 2n ** 53n + 1n,
  float: 0.1 + 0.2,
  money: "-1234567890.10",
  wide: "12345678901234567890.0123456789",
  boolean: false,
  date: "2024-03-10",
  // The second 01:30 of that night in New York.
  datetime: new Date("2024-11-03T06:30:00.123Z"),
  uuid: "123e4567-e89b-12d3-a456-426614174000",
  json: { list: [1, "😀", null, { deep: true }], "it's": "a\\b" },
  bytes: new Uint8Array([0, 255, 39, 92]),
  enum: "b\\c",
};

const Value = model("Value", mapKinds((kind) => kind.nullable()));
const Holder = model("Holder", { value_id: field.foreignKey(Value) });
const Preset = model("Preset", {
  ...mapKinds((kind, name) => kind.default(sample[name])),
  created: field.datetime().defaultNow(),
  day: field.date().defaultNow(),
  token: field.uuid().nullable().default(() => crypto.randomUUID()),
});

eachEngine("values", [Value, Holder, Preset], ({ engine }) => {
  it("reads every kind back unchanged, however it is asked for", async () => {
    const row = await Value.query.insert(sample);
    const expected = { id: row.id, ...sample };
    assert.deepEqual(row, expected);
    assert.deepEqual(await Value.query.get(row.id), expected);
    assert.deepEqual(
      await Value.query.fetchOne("select * from value where id = :id", row),
      expected,
    );
    const streamed = [];
    for await (const each of Value.query.where({ id: row.id }).stream()) {
      streamed.push(each);
    }
    assert.deepEqual(streamed, [expected]);

    await Holder.query.insert({ value_id: row.id });
    const names = Object.keys(sample);
    const aliased = Object.fromEntries(
      names.map((name) => [`x_${name}`, sample[name]]),
    );
    const join = Holder.table.select([]).innerJoin(
      Value.table.as("v"),
      "v.id",
      Holder.c.value_id,
    )
      .select(names.map((name) => `v.${name} as x_${name}`));
    assert.deepEqual(await Holder.query.fetchAll(join), [aliased]);
    const nested = Holder.table.select([]).innerJoin(
      join.as("j"),
      (on) => on.onTrue(),
    ).selectAll("j");
    assert.deepEqual(await nested.execute(), [aliased]);
    const raw = `select ${
      names.map((name) => `v.${name} as x_${name}`)
    } from holder join value v on v.id = value_id`;
    assert.deepEqual(await Holder.query.fetchAll(raw), [aliased]);
  });

  it("finds a row by a value of each kind, and writes each through a builder", async () => {
    await Value.query.execute(
      Value.table.insert().values({ ...sample, integer: 77 }),
    );
    const { id } = await Value.query.insert({});
    await Value.query.execute(
      Value.table.update().set({ ...sample, integer: 77 }).where(
        Value.c.id,
        "=",
        id,
      ),
    );
    for (const [name, value] of Object.entries(sample)) {
      if (name === "json" || name === "integer") continue;
      assert.equal(
        await Value.query.where({ integer: 77, [name]: value }).count(),
        2,
        name,
      );
      const builder = Value.table.select().where("integer", "=", 77).where(
        Value.c[name],
        "in",
        [value],
      );
      assert.deepEqual((await builder.execute()).map((row) => row.json), [
        sample.json,
        sample.json,
      ], name);
    }
    assert.equal(
      await Value.query.where({ bigint: 2n ** 53n }).exists(),
      false,
    );
    assert.equal(
      await Value.query.where("bigint", "in", [2n ** 53n, 1n]).exists(),
      false,
    );
    assert.equal(
      await Value.query.where({ wide: "12345678901234567890.0123456788" })
        .exists(),
      false,
    );
  });

  it("keeps edge values", async () => {
    const edges = {
      string: ["", "007", "a "],
      text: ["1e3", "x".repeat(100_000)],
      bigint: [-(2n ** 63n), 2n ** 63n - 1n, 0n],
      float: [5e-324, -1.7976931348623157e308, 3],
      money: ["0.00", "9999999999.99"],
      wide: ["-0.0000000001", "0.0000000000"],
      boolean: [true],
      date: ["1000-01-01", "9999-12-31"],
      datetime: [
        new Date("1000-01-01T00:00:00Z"),
        new Date("9999-12-31T23:59:59.999Z"),
        new Date(-1),
      ],
      json: ["text", "123", 0, false, [], {}],
      bytes: [new Uint8Array(), new Uint8Array([1, 2, 3]).subarray(1)],
    };
    for (const [name, values] of Object.entries(edges)) {
      for (const value of [...values, null]) {
        const { id } = await Value.query.insert({ [name]: value });
        assert.deepEqual((await Value.query.get(id))[name], value, name);
      }
    }
    const row = await Value.query.insert({
      money: "+007.5",
      wide: "-0",
      uuid: sample.uuid.toUpperCase(),
    });
    assert.deepEqual([row.money, row.wide, row.uuid], [
      "7.50",
      "0.0000000000",
      sample.uuid,
    ]);
  });

  it("refuses a value that is too long or of the wrong type", async () => {
    const cycle = {};
    cycle.self = cycle;
    const wrong = {
      string: ["123456", "12345 ", 1, "a\0", "\ud800", ["a"]],
      integer: ["1", 1.5, 2 ** 31, NaN, 1n],
      bigint: [1, 2n ** 63n],
      float: [Infinity, "1"],
      money: [1.5, "1.234", "12345678901", "1e3", ""],
      boolean: [1, "true"],
      date: ["2023-02-29", "2024-1-1", new Date()],
      datetime: ["2024-01-01", new Date(NaN), 0],
      uuid: ["nope"],
      json: [1n, { at: new Date() }, [NaN], [undefined], cycle, "\0"],
      bytes: ["a", [1]],
      enum: ["A", 0],
    };
    const before = await Value.query.count();
    for (const [name, values] of Object.entries(wrong)) {
      for (const value of values) {
        const refusal = { name: "FieldValueError", fields: [name] };
        await assert.rejects(Value.query.insert({ [name]: value }), refusal);
        await assert.rejects(
          Value.query.everyRow().update({ [name]: value }),
          refusal,
        );
        await assert.rejects(
          Value.query.execute(Value.table.update().set({ [name]: value })),
          refusal,
        );
      }
    }
    await assert.rejects(
      Value.query.execute("update value set string = '123456'"),
      FieldValueError,
    );
    assert.equal(await Value.query.count(), before);
  });

  it("sorts, compares and sums decimals as numbers", async () => {
    const random = seededRandom(7);
    const digits = (count) => random.list(count, count, () => random.integer(0, 9)).join("");
    for (const [name, whole, scale] of [["money", 10, 2], ["wide", 20, 10]]) {
      const units = (text) => BigInt(text.replace(".", ""));
      const values = random.list(
        60,
        60,
        () => `${random.pick(["", "-"])}${digits(random.integer(1, whole))}.${digits(scale)}`,
      );
      await Value.query.bulkInsert(
        values.map((value) => ({ integer: scale, [name]: value })),
      );
      const sorted = values.map(units).sort((a, b) => a < b ? -1 : 1);
      const query = Value.query.where({ integer: scale });
      assert.deepEqual(
        (await query.orderBy(name).pluck(name)).map(units),
        sorted,
      );
      assert.equal(
        await query.where(name, ">", "-9.5").count(),
        sorted.filter((value) => value > -95n * 10n ** BigInt(scale - 1))
          .length,
      );
      assert.equal(units(await query.min(name)), sorted[0]);
      assert.equal(
        units(await query.sum(name)),
        sorted.reduce((a, b) => a + b),
      );
      const builder = Value.table.select([name]).where("integer", "=", scale)
        .orderBy(name);
      assert.deepEqual(
        (await builder.execute()).map((row) => units(row[name])),
        sorted,
      );
    }
  });

  it("increments exactly", async () => {
    const { id } = await Value.query.insert({
      money: "0.10",
      bigint: 2n ** 53n,
      integer: 2 ** 31 - 2,
    });
    const row = Value.query.where({ id });
    await row.increment({ money: "0.20", bigint: 1n, integer: 1 });
    assert.equal(
      await row.where({ money: "0.30", bigint: 2n ** 53n + 1n }).count(),
      1,
    );
    await Value.table.update().where("id", "=", id)
      .set((eb) => ({ bigint: eb("bigint", "+", 2n), money: eb("money", "-", "0.10") })).execute();
    assert.equal(await row.where({ money: "0.20", bigint: 2n ** 53n + 3n }).count(), 1);
    await assert.rejects(row.increment({ integer: 1 }), FieldValueError);
  });

  it("types computed values alike", async () => {
    await Value.query.bulkInsert([{ ...sample, integer: 41 }, {
      ...sample,
      integer: 42,
    }]);
    const query = Value.table.select([]).where("integer", "in", [41, 42])
      .select(({ fn, exists }) => [
        fn.countAll().as("count"),
        fn.sum("integer").as("sum"),
        fn.avg("integer").as("avg"),
        fn.max("datetime").as("latest"),
        fn.min("bigint").as("least"),
        fn.sum("money").as("total"),
        fn.max("wide").as("widest"),
        exists(Value.table.select()).as("any"),
      ]);
    assert.deepEqual(await Value.query.fetchOne(query), {
      count: 2,
      sum: 83,
      avg: 41.5,
      latest: sample.datetime,
      least: sample.bigint,
      total: "-2469135780.20",
      widest: sample.wide,
      any: true,
    });
    assert.deepEqual(
      await Value.query.fetchOne(
        sql`select count(*) as n from value where id < ${0}`,
      ),
      { n: 0 },
    );
    const wideSum = Value.query.fetchOne(
      Value.table.select([]).select(({ fn }) => fn.sum("wide").as("sum")),
    );
    if (engine === "sqlite") {
      await assert.rejects(wideSum, /more than 15 digits/);
    } else assert.match((await wideSum).sum, /\.\d{10}$/);
  });

  it("mixes a wide decimal with another number only where that is exact", async () => {
    const { id } = await Value.query.insert({ money: "-1.50", wide: "-1.5" });
    const row = Value.query.where({ id });
    const update = Value.table.update().where("id", "=", id);
    const mixes = [
      () => row.where("wide", "in", row.select("money")).count(),
      () => Value.query.execute(update.whereRef("wide", "=", "money").set({ integer: 1 })),
      () => Value.query.execute(update.set(({ ref }) => ({ wide: ref("money") }))),
      () => Value.query.execute(update.set(({ ref }) => ({ money: ref("wide") }))),
    ];
    for (const mix of mixes) {
      if (engine === "sqlite") await assert.rejects(mix, /more than 15 digits/);
      else assert.equal(await mix(), 1);
    }
    assert.equal(await Value.query.execute(update.set(({ ref }) => ({ wide: ref("wide") }))), 1);
    assert.equal(await row.where("wide", "in", row.select("wide")).delete(), 1);
  });

  it("applies the same defaults in the model and in the database", async () => {
    await Preset.query.insert({});
    await Preset.query.execute(
      Preset.table.insert().values([{ integer: sample.integer }, {
        boolean: false,
      }]),
    );
    await Preset.query.execute("insert into preset (id) values (50)");
    const rows = await Preset.query.all();
    for (const { id: _id, token: _token, created, day, ...row } of rows) {
      assert.deepEqual(row, sample);
      assert.ok(Math.abs(created - Date.now()) < 60_000);
      assert.equal(day, created.toISOString().slice(0, 10));
    }
    assert.equal(new Set(rows.map((row) => row.token)).size, 4);
    assert.equal(rows[3].token, null);
  });

  it("matches no row with a value of the right type that none can hold", async () => {
    const { id } = await Value.query.insert(sample);
    const row = Value.query.where({ id });
    const impossible = [
      ["integer", 1e30],
      ["bigint", 2n ** 64n],
      ["text", "a\0"],
      ["text", "\ud800"],
      ["uuid", "nope"],
      ["money", "0.0000001"],
      ["date", "0001-01-01"],
      ["date", "2023-02-29"],
      ["datetime", new Date("0001-01-01")],
    ];
    for (const [name, value] of impossible) {
      assert.equal(await row.where({ [name]: value }).count(), 0, name);
      assert.equal(await row.where(name, "!=", value).count(), 1, name);
      assert.equal(await row.where(name, "in", [value]).count(), 0, name);
      assert.equal(await row.where(name, "in", [value, sample[name]]).count(), 1, name);
    }
    for (const key of [99999999999, 1e30]) assert.equal(await Value.query.get(key), undefined);
    await assert.rejects(Value.query.get(NaN), FieldValueError);
  });
});
