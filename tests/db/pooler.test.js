import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { connect, createTables, field, model, transaction } from "@crax/db";
import { databasesOf } from "../../db/connections/connect.ts";
import { dedicatedConnection } from "../../db/connections/dedicated.ts";
import { throwawayDatabase } from "../support/databases.js";
import { service } from "../support/services.js";
import { using } from "./each-engine.js";
import { ownPooler, ownPoolerTest } from "./own-server.js";

const Item = model("Item", {
  name: field.text(),
  photo: field.bytes().nullable(),
  created: field.datetime().defaultNow(),
});
const many = (length, work) => Promise.all(Array.from({ length }, (_, at) => work(at)));
const options = { ...service("postgres").options, ...ownPoolerTest(), timeout: 60_000 };

describe("behind PgBouncer in transaction mode", options, () => {
  let database, pooler;
  before(async () => {
    database = await throwawayDatabase("postgres");
    await using(database.url, async () => {
      await createTables([Item]);
      await Item.query.bulkInsert(Array.from({ length: 2100 }, (_, at) => ({ name: `n${at}` })));
      for (const setting of ["timezone = 'Asia/Tokyo'", "datestyle = German"]) {
        await Item.query.execute(`alter database ${database.name} set ${setting}`);
      }
    });
    pooler = await ownPooler(database.url);
  });
  after(async () => {
    await pooler?.remove();
    await database?.drop();
  });

  const configs = {
    "no setting": (url) => url,
    "prepare: false": (url) => ({ url, options: { prepare: false } }),
    "Prisma's URL": (url) => `${url}?pgbouncer=true&schema=public&connection_limit=1`,
  };
  for (const [title, config] of Object.entries(configs)) {
    it(`answers queries, transactions and streams side by side, with ${title}`, () =>
      using(config(pooler.url("wide")), async () => {
        const read = async (at) => assert.equal((await Item.query.get(at + 1)).name, `n${at}`);
        const photo = new Uint8Array([1, 2]);
        const write = async () =>
          assert.deepEqual((await Item.query.insert({ name: title, photo })).photo, photo);
        const stream = async () => {
          const rows = await Array.fromAsync(Item.query.where("id", "<=", 2100).stream());
          assert.equal(rows.length, 2100);
        };
        await Promise.all([
          many(100, read),
          many(15, write),
          many(15, () => transaction(() => Promise.all([many(3, read), transaction(write)]))),
          many(4, stream),
        ]);
        assert.equal(await Item.query.where({ name: title }).count(), 30);
      }));
  }

  it("counts in UTC in whichever session it gets", () =>
    using(pooler.url("wide"), async () => {
      const query =
        "select current_setting('timezone') as zone, timestamptz '2024-02-01 10:00' as at";
      const expected = { zone: "UTC", at: new Date("2024-02-01T10:00Z") };
      await many(12, async () => assert.deepEqual(await Item.query.fetchOne(query), expected));
    }));

  it("refuses a schema that the pooler would drop", async () => {
    await assert.rejects(
      using(`${pooler.url("wide")}?schema=shop`, () => Item.query.count()),
      /the pooler drops "schema"/,
    );
  });

  async function migrator(t, config) {
    const databases = await connect({ default: config });
    const connection = await dedicatedConnection(databasesOf(databases).get("default"));
    t.after(() => connection.release().finally(() => databases.close()));
    return connection;
  }

  it("lets one migrator in at a time, direct or not, and leaves no lock behind", async (t) => {
    const first = await migrator(t, pooler.url("wide"));
    const second = await migrator(t, pooler.url("wide"));
    const direct = await migrator(t, database.url);
    assert.equal(await first.tryLock(), true);
    for (let round = 0; round < 4; round++) assert.equal(await second.tryLock(), false);
    assert.equal(await direct.tryLock(), false);
    await first.script("create index concurrently by_name on item (name)");
    await first.release();
    assert.equal(await second.tryLock(), true);
    await second.release();
    assert.equal(await direct.tryLock(), true);
    await direct.query("select pg_advisory_unlock_all()");
  });

  it("stops a migrator that has lost its lock", async (t) => {
    const [pooled, direct] = [
      await migrator(t, pooler.url("wide")),
      await migrator(t, database.url),
    ];
    assert.equal(await pooled.tryLock(), true);
    await direct.query(
      "select pg_terminate_backend(pid, 5000) from pg_locks join pg_database on oid = database " +
        "where locktype = 'advisory' and datname = current_database()",
    );
    await assert.rejects(pooled.script("drop table item"), /the lock is lost/);
  });

  it("says so when the pool is too small to migrate through", async (t) => {
    const connection = await migrator(t, { url: pooler.url("narrow"), options: { timeout: 700 } });
    await assert.rejects(connection.tryLock(), /takes two of the pooler's connections/);
  });
});
