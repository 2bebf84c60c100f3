import assert from "node:assert/strict";
import { it } from "node:test";
import { field, model } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const quoted = (...texts) => texts.map((text) => `'${text}'`);
const instant = quoted(
  "2024-05-01 10:00:00.123",
  "2024-05-01 10:00:00.123456",
  "2024-05-01 10:00:00.1239",
);
const apart = quoted(
  "0001-01-01 00:00:00",
  "2024-05-01 10:00:00.123756",
  "2024-05-01 10:00:00.124",
);
const hex = ["0a", "1b", "fc"].map((pair) => pair.repeat(16));
const dashed = hex.map((text) => text.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"));
const mixed = [
  "'1900-01-01 00:00:00 +00:00'",
  "'2024-05-01T09:00:00.000Z'",
  "'2024-05-01 11:30:00+02:00'",
  "1717243200000",
  "'2024-06-01 12:00:01'",
  "2462502.5",
];
const typed = (make) => (engine, type) => make().native({ [engine]: type });
const stored = (storedAs) => () => field.datetime({ storedAs });
const [datetime, float, uuid, text] = [field.datetime, field.float, field.uuid, field.text].map(
  (make) => () => make(),
);

/** A column's type, its values in ascending order, and fields for it: the last says the most. */
const columns = {
  postgres: [
    ["timestamptz", apart, datetime, typed(datetime)],
    ["timestamp", instant, typed(datetime)],
    ["timestamptz", quoted("-infinity", "2024-05-01 10:00+05:30", "infinity"), datetime],
    ["date", quoted("-infinity", "0027-01-03", "infinity"), field.date],
    ["real", quoted("-Infinity", "1e-45", "0.1", "3.4028235e38"), float],
    ["smallint", [-1, 32767], field.integer],
    ["integer", [1, 2], typed(field.bigint)],
    ["numeric", ["-0.000001", "1.50", "1e40"], field.decimal],
    ["char(5)", quoted("a", "ab"), () => field.string(5)],
    ["time", quoted("00:00", "09:30:00.12", "24:00"), field.time],
    ["inet", quoted("127.0.0.1", "127.0.0.2"), () => field.other({ postgres: "inet" })],
    ["pair", quoted("(1,x)", "(2,)"), () => field.other({ postgres: "pair" })],
    ["money", quoted("1.50", "1000"), () => field.other({ postgres: "money" })],
    ["point", quoted("(1,2)", "(2,1)"), () => field.other({ postgres: "point" })],
    ["xml", quoted("<a/>", "<b/>"), () => field.other({ postgres: "xml" })],
    ["interval", quoted("1 hour", "2 days"), () => field.other({ postgres: "interval" })],
    ["int[][]", quoted("{{1,2},{3,4}}", "{{5,NULL}}"), () => field.other({ postgres: "int[][]" })],
  ],
  mysql: [
    ["datetime(6)", apart, datetime],
    ["timestamp(6) null", instant, () => field.datetime().native({ mysql: "timestamp(6)" })],
    ["datetime", quoted("0000-00-00", "2024-05-01 10:00:00"), datetime, typed(datetime)],
    ["date", quoted("0000-00-00", "0027-01-03"), field.date],
    ["float", [1e-7, 0.1, 16777216, 3e38], float, typed(float)],
    ["bigint unsigned", ["0", "18446744073709551614", "18446744073709551615"], typed(field.bigint)],
    ["tinyint(1)", [0, 2], field.boolean],
    ["bit(1)", [0, 1], typed(field.boolean)],
    [
      "varchar(9) character set latin1",
      quoted("cafe", "José", "Zoë"),
      text,
      () => field.text().collate({ mysql: "latin1_swedish_ci" }),
    ],
    ["varchar(9) character set utf16", quoted("a", "é", "😀"), text],
    ["char(32)", quoted(...hex), uuid, typed(uuid)],
    ["char(36) collate utf8mb4_bin", quoted(...dashed.map((each) => each.toUpperCase())), uuid],
    ["binary(16)", hex.map((each) => `x'${each}'`), typed(uuid)],
    ["enum('z','a')", quoted("z", "a"), typed(() => field.enum(["z", "a"]))],
    ["time", quoted("-01:00:00", "09:30:00", "100:00:00"), typed(field.time)],
    ["year", [1999, 2024], () => field.other({ mysql: "year" })],
    ["bit(8)", [1, 200], () => field.other({ mysql: "bit(8)" })],
  ],
  sqlite: [
    ["datetime", [-2208988800000, 1717243200001, 1893456000000], datetime, stored("milliseconds")],
    ["datetime", [1717243200, 1717243201.5], datetime, stored("seconds")],
    ["datetime", [2460462, 2460462.123456789], datetime, stored("julian")],
    ["datetime", apart, datetime, stored("text")],
    ["datetime", instant, stored("text")],
    [
      "datetime",
      quoted("2024-05-01T10:00:00.000+00:00", "2024-05-01T10:00:00.001+00:00"),
      datetime,
      stored("iso-offset"),
    ],
    ["datetime", mixed, stored("mixed")],
    ["date", quoted("2020-07-17 21:56:16", "2020-07-18 00:00:00"), field.date],
    ["DATE", [1717243200000, 1893456000000], field.date, typed(field.date)],
    ["char(32)", quoted(...hex), uuid, typed(uuid), () => field.uuid({ storedAs: "hex" })],
    ["blob", hex.map((each) => `x'${each}'`), () => field.uuid({ storedAs: "bytes" })],
    ["boolean", quoted("f", "t"), field.boolean, () => field.boolean({ storedAs: "letters" })],
    ["numeric(10,2)", ["-0.125", "0.1 + 0.2", "1.005", "1.0051"], () => field.decimal(10, 2)],
    [
      "decimal",
      ["1e-7", "0.1", "9007199254740993"],
      field.decimal,
      typed(() => field.decimal(65, 30)),
    ],
    ["time", quoted("09:30:00", "09:30:00.120000", "2000-01-01 10:00:00"), typed(field.time)],
    ["", ["1", "1.5", "9007199254740993", "'a'", "x'00'"], () => field.other({ sqlite: "" })],
  ],
};

eachEngine("a value that was read", [], ({ engine }) => {
  const { query: server } = model("Server", {});
  let tables = 0;

  async function modelOver(type, values, value) {
    const tableName = `foreign_${++tables}`;
    await server.execute(`create table ${tableName} (id integer primary key, value ${type})`);
    await server.execute(
      `insert into ${tableName} values ${values.map((each, id) => `(${id}, ${each})`)}`,
    );
    return model("Foreign", { id: field.integer().primaryKey(), value }, { tableName });
  }

  for (const [type, values, ...fields] of columns[engine]) {
    it(`finds its row in ${type} with ${values.at(-1)}`, async () => {
      if (type === "pair") await server.execute("create type pair as (a int, b text)");
      for (const [at, make] of fields.entries()) {
        const described =
          (make.length === 2 && make !== field.decimal ? make(engine, type) : make()).nullable();
        const { query, table } = await modelOver(
          type,
          values,
          at % 2 ? described.index() : described,
        );
        const rows = await query.all();
        const ids = rows.map(({ id }) => id);
        assert.deepEqual(await query.orderBy("value").pluck("id"), ids);
        for (const { id, value } of rows) {
          const found = (operator, given = value) =>
            query.where("value", operator, given).pluck("id");
          assert.deepEqual(await found("="), [id]);
          assert.deepEqual(await found("in", [value, value]), [id]);
          assert.deepEqual(await found("in", Array(101).fill(value)), [id]);
          assert.deepEqual(await found(">"), ids.slice(id + 1));
          assert.deepEqual(await found(">="), ids.slice(id));
          assert.deepEqual(await found("<"), ids.slice(0, id));
          assert.deepEqual(await found("<="), ids.slice(0, id + 1));
          assert.deepEqual(await table.select(["id"]).where("value", "=", value).execute(), [{
            id,
          }]);
        }
        for (const { value } of rows) assert.equal(await query.where({ value }).delete(), 1);
      }
    });
  }

  it("is any time in its millisecond once it has been copied", async () => {
    const type = { postgres: "timestamptz", mysql: "datetime(6)", sqlite: "datetime" }[engine];
    const precise = field.datetime({ storedAs: "text" }).native({ [engine]: type });
    const { query } = await modelOver(type, instant, precise);
    const { value } = await query.get(1);
    assert.deepEqual(value, new Date("2024-05-01T10:00:00.123Z"));
    assert.equal(await query.where({ value: new Date(value) }).count(), 3);
    assert.equal(await query.where("value", ">", new Date(value)).count(), 0);
    await query.insert({ id: 9, value });
    assert.deepEqual(await query.where({ value }).pluck("id"), [1, 9]);
    value.setTime(0);
    assert.equal(await query.where({ value }).count(), 0);
  });

  if (engine === "sqlite") {
    it("is compared by value in a column of several forms that the model knows nothing of", async () => {
      for (const value of [field.datetime(), field.datetime().index()]) {
        const { query } = await modelOver("datetime", mixed, value);
        assert.deepEqual(
          await query.where("value", ">", new Date("2024-05-01T09:10Z")).pluck("id"),
          [2, 3, 4, 5],
        );
        assert.equal(await query.where("value", "<", new Date("2020-01-01")).delete(), 1);
      }
    });

    it("is found by a subquery on a column of another form", async () => {
      const { query } = await modelOver("datetime", mixed, field.datetime({ storedAs: "mixed" }));
      const other = await modelOver(
        "datetime",
        [1717243201],
        field.datetime({ storedAs: "seconds" }),
      );
      assert.deepEqual(await query.where("value", "in", other.query.select("value")).pluck("id"), [
        4,
      ]);
    });

    it("is sorted by value among times that Crax wrote", async () => {
      const { query, table } = await modelOver("datetime", [1893456000000], field.datetime());
      await query.insert({ id: 1, value: new Date("2020") });
      assert.deepEqual(await query.orderBy("value").pluck("id"), [1, 0]);
      assert.deepEqual(await query.max("value"), new Date(1893456000000));
      assert.deepEqual(await table.select(["id"]).orderBy("value").execute(), [{ id: 1 }, {
        id: 0,
      }]);
      assert.equal(
        (await table.select().union(table.select()).orderBy("value").execute()).length,
        2,
      );
      const aliased = table.select([]).select("id as value").orderBy("value");
      assert.deepEqual(await aliased.execute(), [{ value: 0 }, { value: 1 }]);
    });

    it("is written in the form of its column", async () => {
      const forms = {
        milliseconds: 1717243200120,
        seconds: 1717243200,
        text: "2024-06-01 12:00:00.120000",
        "iso-offset": "2024-06-01T12:00:00.120+00:00",
        mixed: "2024-06-01T12:00:00.120Z",
      };
      for (const [storedAs, cell] of Object.entries(forms)) {
        const { query, tableName } = await modelOver(
          "datetime",
          ["null"],
          field.datetime({ storedAs }),
        );
        await query.everyRow().update({ value: new Date(1717243200120) });
        assert.deepEqual(await query.fetchOne(`select +value as cell from ${tableName}`), { cell });
      }
    });

    it("is written as Python writes it in a column of times of day", async () => {
      const { query, tableName } = await modelOver(
        "time",
        ["null"],
        field.time().native({ sqlite: "time" }),
      );
      await query.everyRow().update({ value: "05:30:00.25" });
      assert.deepEqual(await query.fetchOne(`select value from ${tableName}`), {
        value: "05:30:00.250000",
      });
    });

    it("is sought in the index of a column that Crax wrote", async () => {
      const { query, table, tableName } = await modelOver(
        "datetime",
        ["null"],
        field.datetime().index(),
      );
      await query.execute(`create index by_value on ${tableName} (value)`);
      const { sql } = table.select().where("value", ">", new Date()).orderBy("value").compile();
      const plan = (await query.fetchAll(`explain query plan ${sql}`)).map(({ detail }) => detail);
      assert.match(plan[0], /^SEARCH .* by_value \(value>\?\)/);
      assert.doesNotMatch(plan.join(), /SCAN|TEMP B-TREE/);
    });
  } else {
    it("may be beyond a narrower column, and then matches nothing", async () => {
      const small = await modelOver("smallint", [1], field.integer());
      assert.equal(await small.query.where("value", "<", 70_000).count(), 1);
      const single = await modelOver("float4", [1], field.float());
      assert.equal(await single.query.where("value", "<", 1e300).count(), 1);
      assert.equal(await single.query.where({ value: 1e-300 }).count(), 0);
    });
  }

  if (engine === "mysql") {
    it("may be outside the character set, and then matches nothing", async () => {
      for (const value of [field.text(), field.text().collate({ mysql: "latin1_swedish_ci" })]) {
        const { query } = await modelOver(
          "varchar(9) character set latin1",
          quoted("?", "É"),
          value,
        );
        for (const operator of ["=", "contains", "icontains", "startsWith", "endsWith"]) {
          assert.equal(await query.where("value", operator, "😀").delete(), 0);
          assert.equal(await query.where("value", operator, "É").count(), 1);
          assert.equal(
            await query.where("value", operator, "é").count(),
            operator === "icontains" ? 1 : 0,
          );
        }
      }
    });

    it("keeps a shape as the bytes that MySQL takes back", async () => {
      const { query, table } = await modelOver(
        "point",
        ["point(1, 2)"],
        field.other({ mysql: "point" }),
      );
      const { value } = await query.get(0);
      assert.deepEqual(await query.insert({ id: 1, value }), { id: 1, value });
      assert.equal(await query.where({ value }).count(), 2);
      assert.deepEqual((await table.select().execute())[1], { id: 1, value });
    });
  }
});
