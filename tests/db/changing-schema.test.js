import assert from "node:assert/strict";
import { it } from "node:test";
import { field, model, transaction } from "@crax/db";
import { databasesOf } from "../../db/connections/connect.ts";
import { dedicatedConnection } from "../../db/connections/dedicated.ts";
import { eachEngine, using } from "./each-engine.js";

const Ware = model("Ware", {
  name: field.string(50),
  price: field.decimal(8, 2),
  stock: field.integer(),
});
const Visit = model("Visit", { page: field.text() });
const values = { name: "lamp", price: "-1.50", stock: 3 };

const rebuild = (columns) =>
  `create table next (id integer primary key, ${columns});
  insert into next select * from ware; drop table ware; alter table next rename to ware`;

const changes = {
  postgres: (step) => [
    `alter table ware alter name type varchar(${60 + step})`,
    `alter table ware alter price type decimal(${10 + step}, 2)`,
    `alter table ware alter name type text collate "POSIX"`,
    "alter table ware alter stock type bigint",
    "alter table ware alter stock type integer",
  ],
  mysql: (step) => [
    `alter table ware modify name varchar(${60 + step}), modify price decimal(${10 + step}, 2)`,
    "alter table ware modify stock bigint",
    "alter table ware modify stock int",
  ],
  sqlite: (step) => [
    rebuild(`name varchar(${60 + step}), price decimal(10,2), stock bigint`),
    rebuild("name text, price decimal(8,2), stock integer"),
  ],
};

async function use() {
  const { id, ...inserted } = await Ware.query.insert(values);
  assert.deepEqual(inserted, values);
  assert.deepEqual(await Ware.query.get(id), { id, ...values });
  assert.deepEqual(await Ware.query.where({ id, stock: 3 }).all(), [{ id, ...values }]);
}

eachEngine("a schema that changes under a running application", [Ware, Visit], (context) => {
  /** Changes the schema as another process would, unknown to the application's driver. */
  const alter = (sql) =>
    using(context.url, async (databases) => {
      const connection = await dedicatedConnection(databasesOf(databases).get("default"));
      await connection.script(sql).finally(() => connection.release());
    });

  let step = 0;
  for (const maxSize of [1, 3]) {
    it(`fails no query on a pool of ${maxSize}`, () =>
      using({ url: context.url, options: { maxSize } }, async () => {
        const useAll = () => Promise.all(Array.from({ length: 6 }, use));
        await useAll();
        for (const sql of changes[context.engine](step++)) await alter(sql).then(useAll);
      }));
  }

  it("fails no transaction, and runs none twice", () =>
    using({ url: context.url, options: { maxSize: 1 } }, async () => {
      let runs = 0;
      const work = async () => {
        runs++;
        await Visit.query.insert({ page: "shop" });
        await use();
      };
      const all = changes[context.engine](step++);
      await use().then(() => transaction(work));
      for (const sql of all) await alter(sql).then(() => transaction(work));
      assert.deepEqual([runs, await Visit.query.count()], [all.length + 1, all.length + 1]);
    }));

  if (context.engine === "postgres") {
    it("goes back to prepared statements", () =>
      using({ url: context.url, options: { maxSize: 1 } }, async () => {
        await use();
        await alter("alter table ware alter name type varchar(200)");
        for (let round = 0; round < 10; round++) await Ware.query.get(1);
        const { most } = await Ware.query.fetchOne(
          "select max(generic_plans + custom_plans) as most from pg_prepared_statements",
        );
        assert.equal(most, 9);
      }));
  }

  it("reads raw SQL by the column's new type", async () => {
    await Ware.query.everyRow().delete();
    await use();
    const read = () =>
      Ware.query.fetchOne("select price, stock from ware where id > :id", { id: 0 });
    assert.deepEqual(await read(), { price: "-1.50", stock: 3 });
    await alter(
      {
        postgres: "alter table ware alter price type decimal(12, 4), alter stock type bigint",
        mysql: "alter table ware modify price decimal(12, 4), modify stock bigint",
        sqlite: rebuild("name text, price decimal(12,4), stock bigint"),
      }[context.engine] + "; update ware set price = 1.2345, stock = 9007199254740993",
    );
    assert.deepEqual(await read(), { price: "1.2345", stock: 9007199254740993n });
  });

  it("gives the new columns to the first `select *` after the change", async () => {
    const read = () => Visit.query.fetchOne("select * from visit");
    await read();
    await alter("alter table visit drop column page; alter table visit add column hits integer");
    assert.deepEqual(Object.keys(await read()), ["id", "hits"]);
  });
});
