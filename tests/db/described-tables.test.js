import assert from "node:assert/strict";
import { it } from "node:test";
import { createTables, field, FieldValueError, model, sql, transaction } from "@crax/db";
import { eachEngine } from "./each-engine.js";

// Two fields swap their names, so that a name that is not translated gives a wrong answer.
const Team = model("Team", {
  id: field.integer().primaryKey().autoIncrement().column("Team Id"),
  name: field.string(20).column("label"),
  label: field.string(20).column("name").nullable(),
}, { indexes: [{ columns: ["name"], unique: true }] });
const Player = model("Player", {
  teamName: field.foreignKey(Team, { to: "name" }).column("team.name"),
  score: field.integer().column("pts").default(0),
}, { orderBy: "-score" });
const Line = model("Line", {
  code: field.string(9).unique(),
  qty: field.integer().defaultSql("1 + 2"),
  twice: field.integer().generated('"qty" * 2').nullable(),
  changed: field.datetime().nullable().updateNow(),
  opens: field.time().nullable(),
  price: field.decimal().nullable(),
});
const Visit = model("Visit", {
  path: field.string(9).defaultSql("lower('HOME')"),
  n: field.integer().nullable(),
}, {
  primaryKey: false,
});
const Token = model("Token", { id: field.string(9).defaultSql("lower('KEY')").primaryKey() });

eachEngine("described tables", [Team, Player, Line, Visit, Token], ({ engine }) => {
  it("knows a column by its field's name in every query", async () => {
    const red = await Team.query.insert({ name: "red", label: "z" });
    assert.deepEqual(red, { id: 1, name: "red", label: "z" });
    await Team.query.bulkInsert([{ id: 5, name: "tan", label: "a" }]);
    assert.deepEqual(await Team.query.upsert({ name: "tan", label: "b" }, { on: "name" }), {
      id: 5,
      name: "tan",
      label: "b",
    });
    await Player.query.bulkInsert([{ teamName: "red" }, { teamName: "red", score: 4 }]);
    assert.equal(await Player.query.where({ teamName: "red" }).increment({ score: 1 }), 2);
    assert.deepEqual(await Team.query.get(1), red);
    assert.deepEqual(await Team.query.orderBy("label").pluck("name"), ["tan", "red"]);
    assert.deepEqual(await Team.query.where("name", "startsWith", "r").select("label").all(), [{
      label: "z",
    }]);
    assert.equal(await Team.query.limit(1).max("name"), "red");
    assert.equal(await Player.query.limit(1).sum("score"), 5);
    assert.deepEqual(await Player.query.countBy("teamName"), new Map([["red", 2]]));
    assert.deepEqual(
      await Team.query.where("name", "in", Player.query.limit(1).select("teamName")).all(),
      [red],
    );
    const [team] = await Array.fromAsync(
      Team.query.withMany("players", { from: Player.query.select("score"), by: "teamName" })
        .stream(),
    );
    assert.deepEqual(team.players, [{ score: 5 }, { score: 1 }]);
    assert.deepEqual(
      (await Player.query.withOne("team", { from: Team.query, by: "teamName" }).first()).team,
      red,
    );
  });

  it("knows it in builders", async () => {
    const red = { id: 1, name: "red", label: "z" };
    assert.deepEqual(
      await Team.table.select([]).selectAll().orderBy("name").executeTakeFirst(),
      red,
    );
    const joined = Team.table.select([Team.c.name]).innerJoin(
      Player.table.as("p"),
      "p.teamName",
      Team.c.name,
    )
      .select(({ fn }) => fn.sum("p.score").as("score")).groupBy(Team.c.name).orderBy("score");
    assert.deepEqual(await joined.execute(), [{ name: "red", score: 6 }]);
    const nested = Player.table.select(["score"]).innerJoin(
      Team.table.select().as("t"),
      "t.name",
      "teamName",
    )
      .select("t.label").where("score", ">", 1);
    assert.deepEqual(await nested.execute(), [{ score: 5, label: "z" }]);
    await Team.table.insert().values({ id: 7, name: "new" }).execute();
    await Team.table.update().set((eb) => ({ label: eb.ref("name") })).where("id", "=", 7)
      .execute();
    assert.deepEqual(await Team.query.get(7), { id: 7, name: "new", label: "new" });
    if (engine !== "mysql") {
      const upsert = Team.table.insert().values({ id: 8, name: "new", label: "c" })
        .onConflict((on) =>
          on.column("name").doUpdateSet((eb) => ({ label: eb.ref("excluded.label") }))
        );
      assert.deepEqual(await upsert.returningAll().execute(), [{ id: 7, name: "new", label: "c" }]);
    }
    assert.equal(await Team.query.execute(Team.table.delete().where(Team.c.name, "=", "new")), 1);
  });

  it("names the field in errors", async () => {
    await assert.rejects(Team.query.insert({ name: "red" }), {
      name: "UniqueViolationError",
      fields: ["name"],
    });
    await assert.rejects(Team.query.insert({}), { fields: ["name"] });
    await assert.rejects(Team.query.insert({ name: 1 }), { fields: ["name"] });
    await assert.rejects(Team.table.update().set({ name: sql`null` }).execute(), {
      name: "NotNullViolationError",
      fields: ["name"],
    });
  });

  it("leaves computed values to the database", async () => {
    const { qty, twice, changed } = await Line.query.insert({ code: "a" });
    assert.deepEqual([qty, twice, changed], [3, 6, null]);
    await Line.query.bulkInsert([{ code: "b", qty: 1 }, { code: "c" }, { code: "d" }]);
    await Line.table.insert().values([{ code: "e" }, { code: "f", qty: 2 }]).execute();
    assert.deepEqual(await Line.query.pluck("twice"), [6, 2, 6, 6, 6, 4]);
    await assert.rejects(Line.query.insert({ code: "g", twice: 1 }), /the database generates it/);
    await assert.rejects(Line.query.everyRow().update({ twice: 1 }), /the database generates it/);
    assert.deepEqual(await Token.query.insert({}), { id: "key" });
  });

  it("sets a time on each update that gives none", async () => {
    const start = new Date(Date.now() - 1000);
    await Line.query.where({ code: "a" }).update({ qty: 9 });
    await Line.query.where({ code: "b" }).increment({ qty: 1 });
    await Line.query.upsert({ code: "c", qty: 9 }, { on: "code" });
    await Line.table.update().set({ qty: 9 }).where("code", "=", "d").execute();
    await Line.query.where({ code: "e" }).update({ qty: 9, changed: new Date("2020") });
    await Line.query.upsert({ code: "f", qty: 9 }, { on: "code", update: [] });
    await Line.query.upsert({ code: "new", qty: 9 }, { on: "code" });
    assert.deepEqual(await Line.query.where("changed", ">", start).pluck("code"), [
      "a",
      "b",
      "c",
      "d",
    ]);
  });

  it("holds a time of day, and a decimal of any precision", async () => {
    const row = await Line.query.insert({ code: "x", opens: "09:30", price: "0.1" });
    assert.deepEqual([row.opens, row.price], ["09:30:00", "0.1"]);
    await Line.query.insert({ code: "y", opens: "09:30:00.250", price: "12" });
    assert.equal(await Line.query.max("opens"), "09:30:00.25");
    await Line.query.where({ code: "x" }).increment({ price: "0.2" });
    assert.equal(await Line.query.where({ price: "0.3" }).count(), 1);
    assert.equal(await Line.query.sum("price"), "12.3");
    await assert.rejects(Line.query.insert({ code: "z", opens: "9:30" }), FieldValueError);
    const long = Line.query.insert({ code: "z", price: `0.${"1".repeat(31)}` });
    await (engine === "postgres" ? long : assert.rejects(long, FieldValueError));
  });

  it("reads and writes a table without a key, and reads a view", async () => {
    assert.deepEqual(await Visit.query.insert({}), { path: "home", n: null });
    await Visit.query.bulkInsert([{}, {}, { path: "a", n: 1 }], { skipDuplicates: true });
    assert.deepEqual(await Visit.query.orderBy("path").first(), { path: "a", n: 1 });
    assert.deepEqual(await Visit.query.last(), { path: "a", n: 1 });
    await assert.rejects(Visit.query.get(1), /it has no key/);
    await assert.rejects(Visit.query.upsert({ path: "a" }), TypeError);
    await Visit.query.execute(
      "create view total as select path, count(*) as n from visit group by path",
    );
    const Total = model("Total", { path: field.text(), n: field.integer() }, {
      managed: false,
      primaryKey: false,
    });
    assert.deepEqual(await Total.query.where("n", ">", 1).page({ limit: 1 }), {
      rows: [{ path: "home", n: 3 }],
      total: 1,
    });
    assert.equal(await Visit.query.where({ n: null }).delete(), 3);
  });

  it("gives an omitted field a default that the model does not know", async () => {
    await Visit.query.execute(
      "create table note (id integer primary key, mood varchar(9) default 'calm')",
    );
    const { query } = model("Note", {
      id: field.integer().primaryKey(),
      mood: field.text().nullable(),
    });
    assert.equal((await query.insert({ id: 1 })).mood, "calm");
    assert.equal((await query.upsert({ id: 2 })).mood, "calm");
    await query.bulkInsert([{ id: 3 }, { id: 4, mood: null }, { id: 5, mood: undefined }]);
    assert.deepEqual(await query.pluck("mood"), ["calm", "calm", "calm", null, "calm"]);
    await assert.rejects(query.bulkInsert([{ id: 6 }, { id: 1, mood: "x" }]));
    assert.equal(await query.count(), 5);
  });

  if (engine !== "sqlite") {
    const schema = `other_${crypto.randomUUID().slice(0, 8)}`;
    it("finds a table in another schema", async () => {
      const Away = model("Team", { name: field.string(9).unique().column("title") }, { schema });
      await Team.query.execute(`create schema ${schema}`);
      try {
        await createTables([Away]);
        await Away.query.insert({ id: 4, name: "red" });
        assert.deepEqual(await Away.query.upsert({ name: "new" }, { on: "name" }), {
          id: 5,
          name: "new",
        });
        await Away.table.insert().values({ name: "built" }).execute();
        assert.equal(await Away.query.limit(2).count(), 2);
        assert.deepEqual(
          await Team.query.where("name", "in", Away.query.select("name")).pluck("id"),
          [1],
        );
        const joined = Away.table.select([Away.c.name]).innerJoin(
          Team.table.as("t"),
          "t.name",
          Away.c.name,
        );
        assert.deepEqual(await joined.execute(), [{ name: "red" }]);
        await assert.rejects(Away.query.insert({ name: "red" }), {
          table: `${schema}.team`,
          fields: ["name"],
        });
        assert.equal(await Away.query.where({ id: 4 }).update({ name: "old" }), 1);
        assert.equal(await Away.query.where({ name: "old" }).delete(), 1);
      } finally {
        await Team.query.execute(`drop schema ${schema}${engine === "postgres" ? " cascade" : ""}`);
      }
    });

    it("holds native enums in their own order, and integers to their range", async () => {
      const Member = model("Member", {
        role: field.enum(["user", "admin"]).native({ postgres: '"Role"', mysql: "enum(*)" }),
        visits: field.integer().native({ postgres: "bigint", mysql: "int unsigned" }),
        age: field.integer().native({ postgres: "smallint", mysql: "tinyint unsigned" }).nullable(),
      });
      await createTables([Member]);
      await Member.query.bulkInsert([{ role: "admin", visits: 2 ** 32 - 1 }, {
        role: "user",
        visits: 1,
      }]);
      assert.deepEqual(await Member.query.orderBy("role").pluck("role"), ["user", "admin"]);
      assert.equal(await Member.query.max("role"), "admin");
      await Member.query.where("role", "contains", "dm").increment({ visits: -1 });
      assert.deepEqual(await Member.query.where("role", ">", "user").pluck("visits"), [
        2 ** 32 - 2,
      ]);
      await assert.rejects(Member.query.everyRow().update({ age: 2 ** 15 }), { fields: ["age"] });
      assert.equal(await Member.query.where("visits", ">", -1).count(), 2);
    });
  }

  if (engine === "postgres") {
    it("holds arrays of every kind", async () => {
      const items = {
        texts: [field.text().nullable(), ["", "NULL", null, 'a"b\\', "{c, d}"]],
        moods: [field.enum(["up", "so so"]).native({ postgres: "mood" }).nullable(), [
          "so so",
          null,
        ]],
        integers: [field.integer(), [1, -2]],
        bigints: [field.bigint(), [2n ** 62n]],
        decimals: [field.decimal(4, 2), ["1.50"]],
        flags: [field.boolean(), [true, false]],
        days: [field.date(), ["2024-02-29"]],
        moments: [field.datetime(), [new Date("2024-02-29T01:02:03.004Z")]],
        documents: [field.json(), [{ a: [1] }, "b"]],
        blobs: [field.bytes(), [new Uint8Array([0, 92])]],
      };
      const each = (make) =>
        Object.fromEntries(Object.entries(items).map(([name, item]) => [name, make(...item)]));
      const List = model("List", each((item) => field.array(item).default([])));
      await createTables([List]);
      const values = each((_, value) => value);
      assert.deepEqual(await List.query.insert({}), { id: 1, ...each(() => []) });
      assert.deepEqual(await transaction(() => List.query.insert(values)), { id: 2, ...values });
      assert.deepEqual(await List.query.where(values).all(), [{ id: 2, ...values }]);
      await List.table.update().set({ integers: [3] }).where("integers", "=", []).execute();
      assert.deepEqual(await List.table.select(["id"]).where("integers", "@>", [3]).execute(), [{
        id: 1,
      }]);
      assert.equal(await List.query.where({ texts: ["\0"] }).count(), 0);
      for (const integers of [[null], ["1"], "{1}", [[1]]]) {
        await assert.rejects(List.query.insert({ integers }), { fields: ["integers"] });
      }
    });
  }

  if (engine !== "mysql") {
    it("upserts on a partial unique index", async () => {
      const Seat = model("Seat", { code: field.integer(), n: field.integer() }, {
        indexes: [{ columns: ["code"], unique: true, where: '"n" > 0' }],
      });
      await createTables([Seat]);
      await Seat.query.bulkInsert([{ code: 1, n: 0 }, { code: 1, n: 1 }]);
      assert.deepEqual(await Seat.query.upsert({ code: 1, n: 2 }, { on: "code" }), {
        id: 2,
        code: 1,
        n: 2,
      });
    });
  }
});
