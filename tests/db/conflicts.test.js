import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { beforeEach, it } from "node:test";
import {
  afterCommit,
  connect,
  field,
  model,
  transaction,
  TransactionConflictError,
} from "@crax/db";
import { eachEngine, signal } from "./each-engine.js";

const Account = model("Account", { balance: field.integer() });
const Line = model("Line", { text: field.string(20) });
const credit = (id) => Account.query.where({ id }).increment({ balance: 1 });
const balances = () => Account.query.orderBy("id").pluck("balance");

/** Two transactions that each lock a row, and then do `next` with the other's. */
function crossed(next, options) {
  const locked = [signal(), signal()];
  return Promise.allSettled([0, 1].map((side) =>
    transaction(async () => {
      await credit(1 + side);
      locked[side].fire();
      await locked[1 - side].fired;
      await next(2 - side);
    }, options)
  ));
}

const reasons = (outcomes) => outcomes.flatMap(({ reason }) => reason ?? []);

eachEngine("conflicts", [Account, Line], (context) => {
  beforeEach(async () => {
    await Line.query.everyRow().delete();
    await Account.query.everyRow().delete();
    await Account.query.bulkInsert([1, 2].map((id) => ({ id, balance: 0 })));
  });

  it("retries only a conflict, only the whole transaction, and only so often", async () => {
    const runs = async (error, run) => {
      let count = 0;
      await assert.rejects(
        run(() => credit(1).then(() => (count++, Promise.reject(error)))),
        error,
      );
      return count;
    };
    const conflict = new TransactionConflictError("in the way");
    const twice = (work) => transaction(work, { retries: 2 });
    assert.equal(await runs(conflict, transaction), 1);
    assert.equal(await runs(conflict, twice), 3);
    assert.equal(await runs(new Error("wrapped", { cause: conflict }), twice), 3);
    assert.equal(await runs(new Error("another"), twice), 1);
    assert.equal(await runs(conflict, (work) => transaction(() => twice(work))), 1);
    assert.equal(await runs(conflict, (work) => twice(() => twice(work))), 3);
    assert.deepEqual(await balances(), [0, 0]);
    for (const retries of [-1, 1.5, "3", NaN, null]) {
      await assert.rejects(transaction(() => {}, { retries }), /"retries" must be an integer/);
    }
  });

  if (context.engine === "sqlite") {
    it("takes another process's lock for a conflict", async () => {
      const rival = new DatabaseSync(context.url.slice("sqlite:".length));
      let onFailure = () => {};
      const impatient = await connect({ default: { url: context.url, options: { timeout: 20 } } }, {
        onQuery: ({ error }) => error && onFailure(),
      });
      try {
        await impatient.ping();
        rival.exec("begin immediate");
        await assert.rejects(transaction(() => credit(1)), TransactionConflictError);
        onFailure = () => rival.isTransaction && rival.exec("rollback");
        await transaction(() => credit(1), { retries: 1 });
        assert.deepEqual(await balances(), [1, 0]);
      } finally {
        rival.close();
        await impatient.close();
      }
    });
    return;
  }

  // PostgreSQL looks for a deadlock only after a second.
  const soon = (next) => async (id) => {
    if (context.engine === "postgres") await Line.query.execute("set local deadlock_timeout = 20");
    await next(id);
  };

  it("rolls back the loser of a deadlock, with what it had queued", async () => {
    const queued = (id) => Promise.all([credit(id), Line.query.insert({ text: "paid" })]);
    const nested = (id) =>
      Promise.all([credit(id), transaction(() => Line.query.insert({ text: "paid" }))]);
    for (const [round, next] of [queued, nested].entries()) {
      const failures = reasons(await crossed(soon(next)));
      assert.deepEqual(failures.map(({ name }) => name), ["TransactionConflictError"]);
      assert.deepEqual(await balances(), [round + 1, round + 1]);
      assert.equal(await Line.query.count(), round + 1);
    }
  });

  if (context.engine === "mysql") {
    it("stores nothing that was queued behind a stream which lost a deadlock", async () => {
      const rows = Array.from({ length: 3000 }, () => ({ text: "unpaid".repeat(3) }));
      await Line.query.bulkInsert(rows);
      const [last, first] = [await Line.query.last(), await Line.query.first()];
      const [locked, reading] = [signal(), signal()];
      const touch = ({ id }) => Line.query.where({ id }).update({ text: "paid" });
      // Having written more, this one is not the server's choice.
      const winner = transaction(async () => {
        await Account.query.bulkInsert(rows.map(() => ({ balance: 0 })));
        await touch(last).then(locked.fire);
        await reading.fired.then(() => touch(first));
      });
      await locked.fired;
      await assert.rejects(
        transaction(async () => {
          for await (const _ of Line.query.forUpdate().stream()) (reading.fire(), await credit(1));
        }),
        TransactionConflictError,
      );
      await winner;
      assert.equal(await Account.query.sum("balance"), 0);
    });
  }

  it("runs the loser again, even from a savepoint or after it caught the error", async () => {
    const ways = [
      credit,
      (id) => transaction(() => credit(id)),
      (id) => credit(id).catch(() => {}),
    ];
    let notices = 0;
    for (const way of ways) {
      const next = (id) => (afterCommit(() => notices++), way(id));
      assert.deepEqual(reasons(await crossed(soon(next), { retries: 3 })), []);
    }
    assert.deepEqual([await balances(), notices], [[6, 6], 6]);
  });

  it("keeps serializable transactions from both acting on what they read", async () => {
    const withdrawBoth = (retries) => {
      const read = [signal(), signal()];
      return Promise.allSettled([0, 1].map((side) =>
        transaction(async () => {
          const total = await Account.query.sum("balance");
          read[side].fire();
          await read[1 - side].fired;
          if (total === 0) await credit(1 + side);
        }, { isolation: "serializable", retries })
      ));
    };
    const failures = reasons(await withdrawBoth(0));
    assert.deepEqual(failures.map(({ name }) => name), ["TransactionConflictError"]);
    await Account.query.everyRow().update({ balance: 0 });
    assert.deepEqual(reasons(await withdrawBoth(5)), []);
    assert.equal(await Account.query.sum("balance"), 1);
  });
});
