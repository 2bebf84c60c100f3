import assert from "node:assert/strict";
import { it } from "node:test";
import { field, model, transaction } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const text = () => field.string(9);
const times = ["'2024-05-01 10:00:00.123456'", "'2024-05-01 10:00:00.123457'"];

/** The types of a key and its reference, their field, two keys, and another spelling of the first. */
const keys = {
  sqlite: [
    ["text collate nocase", "text", text().collate({ sqlite: "nocase" }), "'abc'", "'x'", "'ABC'"],
    ["text collate nocase", "text collate nocase", text(), "'abc'", "'x'", "'ABC'"],
    ["datetime", "datetime", field.datetime({ storedAs: "text" }), ...times, times[0]],
  ],
  postgres: [
    ["char(5)", "varchar(9)", text(), "'ab'", "'x'", "'ab'"],
    ["citext", "citext", text(), "'abc'", "'x'", "'ABC'"],
    [
      "timestamptz",
      "timestamptz",
      field.datetime().native({ postgres: "timestamptz" }),
      ...times,
      times[0],
    ],
  ],
  mysql: [
    ["varchar(9) charset latin1", "varchar(9) charset latin1", text(), "'José'", "'x'", "'JOSE '"],
    [
      "datetime(6)",
      "datetime(6)",
      field.datetime().native({ mysql: "datetime(6)" }),
      ...times,
      times[0],
    ],
  ],
};

eachEngine("keys that another program made", [], ({ engine }) => {
  const { query: server } = model("Server", {});

  for (
    const [at, [keyType, referenceType, key, first, second, respelled]] of keys[engine].entries()
  ) {
    it(`relate ${referenceType} to ${keyType} as the database does`, async () => {
      if (keyType === "citext") await server.execute("create extension citext");
      const [Owner, Pet] = [
        model(`Owner${at}`, { code: key.primaryKey(), rank: field.integer() }, { orderBy: "rank" }),
      ].flatMap((
        Owner,
      ) => [Owner, model(`Pet${at}`, { a: field.foreignKey(Owner), b: field.foreignKey(Owner) })]);
      await server.execute(
        `create table owner${at} (code ${keyType} primary key, \`rank\` integer)`.replaceAll(
          "`",
          engine === "mysql" ? "`" : '"',
        ),
      );
      await server.execute(
        `create table pet${at} (id integer primary key, a ${referenceType}, b ${referenceType}, foreign key (a) references owner${at} (code))`,
      );
      await server.execute(`insert into owner${at} values (${first}, 1), (${second}, 2)`);
      await server.execute(
        `insert into pet${at} values (1, ${first}, ${second}), (2, ${respelled}, ${respelled}), (3, ${second}, ${first})`,
      );

      const owners = async (pets) =>
        (await pets.withOne("owner", { from: Owner.query, by: "a" }).all()).map(({ owner }) =>
          owner?.rank
        );
      assert.deepEqual(await owners(Pet.query), [1, 1, 2]);
      assert.deepEqual(await owners(Pet.query.where({ id: 2 })), [1]);
      const rows = await Owner.query
        .withMany("pets", { from: Pet.query.select("id"), by: "a" })
        .withCount("count", { from: Pet.query, by: "a" })
        .withMany("friends", {
          from: Owner.query.select("rank"),
          through: Pet.query,
          by: "a",
          to: "b",
        })
        .all();
      assert.deepEqual(rows.map(({ pets, count, friends }) => [pets, count, friends]), [
        [[{ id: 1 }, { id: 2 }], 2, [{ rank: 1 }, { rank: 2 }]],
        [[{ id: 3 }], 1, [{ rank: 1 }]],
      ]);
      assert.equal((await Owner.query.get(rows[1].code)).rank, 2);
      assert.equal((await Owner.query.upsert({ code: rows[1].code, rank: 3 })).rank, 3);
      assert.deepEqual(await Owner.query.pluck("rank"), [1, 3]);
    });
  }

  it("relate an integer to a bigint", async () => {
    await server.execute("create table wide (id bigint primary key)");
    await server.execute("create table narrow (id integer primary key, wide_id integer)");
    const Wide = model("Wide", { id: field.bigint().primaryKey() });
    const Narrow = model("Narrow", { id: field.integer().primaryKey(), wide_id: field.integer() });
    await Wide.query.bulkInsert([{ id: 1n }, { id: 2n ** 60n }]);
    await Narrow.query.insert({ id: 1, wide_id: 1 });
    const counted = await Wide.query.withCount("n", { from: Narrow.query, by: "wide_id" }).all();
    assert.deepEqual(counted.map(({ n }) => n), [1, 0]);
    const { wide } = await Narrow.query.withOne("wide", { from: Wide.query, by: "wide_id" })
      .first();
    assert.deepEqual(wide, { id: 1n });
  });

  if (engine === "postgres") {
    it("number a row that a rule or a trigger sends to another table", async () => {
      for (
        const sql of [
          "create table paid (id serial primary key, n int, twice int default 0)",
          "create table paid_much () inherits (paid)",
          "create rule much as on insert to paid where new.n > 5 do instead insert into paid_much values (default, new.n, new.n * 2)",
          "create table sent (id serial primary key, n int)",
          "create table sent_all () inherits (sent)",
          "create function send() returns trigger language plpgsql as $$ begin insert into sent_all values (new.*); return null; end $$",
          "create trigger send before insert on sent for each row execute function send()",
        ]
      ) await server.execute(sql);
      const n = field.integer().native({ postgres: "int" });
      const paid = (n) => model("Paid", { n, twice: field.integer().nullable() }).query;
      const rows = [
        await paid(field.integer()).insert({ n: 1 }),
        await transaction(() => paid(n).insert({ n: 6 })),
      ];
      assert.deepEqual(rows, await paid(n).all());
      assert.equal(rows[1].twice, 12);
      assert.deepEqual(await model("Sent", { n }).query.insert({ n: 7 }), { id: 1, n: 7 });
    });

    it("meet a subquery of another collation", async () => {
      await server.execute(
        `create table word (id serial primary key, a text collate "POSIX", b text collate "C")`,
      );
      const { query } = model("Word", {
        a: field.text().collate({ postgres: "POSIX" }),
        b: field.text(),
      });
      await query.bulkInsert([{ a: "x", b: "y" }, { a: "y", b: "z" }]);
      assert.deepEqual(await query.where("a", "in", query.select("b")).pluck("a"), ["y"]);
      assert.deepEqual(await query.where("b", "in", query.select("a")).pluck("a"), ["x"]);
    });
  }

  if (engine === "mysql") {
    it("number a row in a key of several fields", async () => {
      await server.execute(
        "create table loan (n int auto_increment, taken date, primary key (n, taken))",
      );
      const { query } = model("Loan", {
        n: field.integer().native({ mysql: "int auto_increment" }).defaultSql("null").primaryKey(),
        taken: field.date().primaryKey(),
      });
      const taken = "2024-01-01";
      assert.deepEqual(await query.insert({ taken }), { n: 1, taken });
      await query.bulkInsert([{ taken }, { n: 7, taken }, { taken }]);
      const numbers = await query.pluck("n");
      assert.ok(numbers.length === 4 && numbers[0] === 1 && numbers[3] > 7);
    });

    it("upsert the row that a unique index takes for the same", async () => {
      await server.execute(
        "create table login (email varchar(20) collate utf8mb4_general_ci primary key, n int)",
      );
      const { query } = model("Login", {
        email: field.string(20).primaryKey(),
        n: field.integer(),
      });
      await query.insert({ email: "a@example.test", n: 1 });
      assert.deepEqual(await query.upsert({ email: "A@example.test", n: 2 }), {
        email: "a@example.test",
        n: 2,
      });
    });
  }
});
