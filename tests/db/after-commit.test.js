import assert from "node:assert/strict";
import { beforeEach, it, test } from "node:test";
import {
  afterCommit,
  connect,
  field,
  model,
  transaction,
  TransactionConflictError,
} from "@crax/db";
import { databasesOf } from "../../db/connections/connect.ts";
import { dedicatedConnection } from "../../db/connections/dedicated.ts";
import { eachEngine, signal } from "./each-engine.js";

const Parcel = model("Parcel", { code: field.string(10).unique() });
const failure = new Error("stop");
const undone = (work, options) =>
  assert.rejects(
    transaction(async () => {
      await work();
      throw failure;
    }, options),
    failure,
  );

function recorder() {
  const calls = [];
  return { calls, note: (name, options) => afterCommit(() => calls.push(name), options) };
}

eachEngine("afterCommit", [Parcel], (context) => {
  beforeEach(() => Parcel.query.everyRow().delete());

  it("runs in order, once the connection is free, before the transaction resolves", async () => {
    const single = await connect({ default: { url: context.url, options: { maxSize: 1 } } });
    const { calls, note } = recorder();
    try {
      await transaction(async () => {
        await afterCommit(async () => calls.push(await transaction(() => Parcel.query.count())));
        await Parcel.query.insert({ code: "a" });
        afterCommit(() => note("from a callback"));
        note("last");
        assert.deepEqual(calls, []);
      });
    } finally {
      await single.close();
    }
    assert.deepEqual(calls, [1, "from a callback", "last"]);
  });

  it("follows the fate of each savepoint, and of the whole", async () => {
    const { calls, note } = recorder();
    await transaction(async () => {
      note("before");
      await transaction(() => note("released"));
      await undone(() => transaction(() => note("inside one undone")));
      note("after");
      assert.deepEqual(calls, []);
    });
    await undone(() => transaction(() => note("released, then undone")));
    await assert.rejects(transaction(async () => {
      note("failed to commit");
      await Parcel.query.bulkInsert([{ code: "a" }]);
      await Parcel.query.insert({ code: "a" }).catch(() => {});
    }));
    assert.deepEqual(calls, ["before", "released", "after"]);
  });

  it("logs a callback that throws, and neither fails nor retries the transaction", async () => {
    const { calls, note } = recorder();
    const [logged, { error }] = [[], console];
    const conflict = new TransactionConflictError("in the way");
    console.error = (_, thrown) => logged.push(thrown);
    try {
      await transaction(async () => {
        await Parcel.query.insert({ code: "a" });
        afterCommit(() => Promise.reject(conflict));
        note("next");
      }, { retries: 2 });
      await afterCommit(() => {
        throw failure;
      });
    } finally {
      console.error = error;
    }
    assert.deepEqual([logged, calls, await Parcel.query.count()], [
      [conflict, failure],
      ["next"],
      1,
    ]);
  });

  it("runs at once outside a transaction or after its commit, and never after a rollback", async () => {
    const { calls, note } = recorder();
    note("outside");
    assert.deepEqual(calls, ["outside"]);
    const [ended, late] = [signal(), []];
    await transaction(() => void late.push(ended.fired.then(() => note("committed"))));
    await undone(() => void late.push(ended.fired.then(() => note("rolled back"))));
    ended.fire();
    await Promise.all(late);
    assert.deepEqual(calls, ["outside", "committed"]);
  });

  it("waits for the commit of a migration", async () => {
    const databases = await connect({ default: context.url });
    const connection = await dedicatedConnection(databasesOf(databases).get("default"));
    const { calls, note } = recorder();
    try {
      for (const end of ["rollback", "commit"]) {
        await connection.script("begin");
        await connection.use(() => transaction(() => note(end)), { inTransaction: true });
        assert.deepEqual(calls, []);
        await connection.script(end);
      }
    } finally {
      await connection.release();
      await databases.close();
    }
    assert.deepEqual(calls, ["commit"]);
  });
});

test("afterCommit waits for every open transaction, or for the named database's", async () => {
  const databases = await connect({ default: "sqlite::memory:", logs: "sqlite::memory:" });
  const { calls, note } = recorder();
  const logs = { database: "logs" };
  const noteAll = () =>
    transaction(
      () => (note("all"), note("logs", logs), note("default", { database: "default" })),
      logs,
    );
  try {
    await undone(noteAll);
    assert.deepEqual(calls.splice(0), ["logs"]);
    await transaction(noteAll);
    assert.deepEqual(calls.splice(0), ["logs", "default", "all"]);
    await noteAll();
    assert.deepEqual(calls, ["default", "all", "logs"]);
    assert.throws(() => note("misspelt", { database: "log" }), /given only default, logs/);
    assert.throws(() => afterCommit(Promise.resolve()), /expected a function/);
  } finally {
    await databases.close();
  }
});
