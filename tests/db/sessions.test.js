import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { before, it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseError, field, model, transaction } from "@crax/db";
import { eachEngine, signal, using } from "./each-engine.js";

const Letter = model("Letter", { body: field.text() });

eachEngine("sessions", [Letter], (context) => {
  const onOneSession = (work) => using({ url: context.url, options: { maxSize: 1 } }, work);

  // On MySQL, more than the sockets can hold, so that the server has to wait.
  const letters = {
    postgres: "select 'x' from generate_series(1, 2500)",
    mysql: "with recursive n (i) as (select 1 union all select i + 1 from n where i < 100) " +
      "select repeat('x', 2000) from n, n as m",
  }[context.engine];
  before(() => letters && Letter.query.execute(`insert into letter (body) ${letters}`));

  async function countSlowly(query, pause) {
    let count = 0;
    for await (const _ of query.stream()) if (count++ === 0) await sleep(pause);
    return count;
  }

  if (context.engine === "sqlite") {
    it("leaves LIKE in a file's own indexes, views and triggers as it is", async () => {
      const file = new DatabaseSync(context.url.slice("sqlite:".length));
      try {
        file.exec(`
          create unique index one_urgent on letter (length(body)) where body like 'urgent%';
          create view urgent as select * from letter where body like 'urgent%';
          create trigger no_spam before insert on letter when new.body like 'spam%'
            begin select raise(abort, 'no spam'); end`);
        await onOneSession(async () => {
          await Letter.query.insert({ body: "URGENT a" });
          await assert.rejects(Letter.query.insert({ body: "Urgent b" }), /UNIQUE/);
          await assert.rejects(Letter.query.insert({ body: "SPAM" }), /no spam/);
          assert.equal((await Letter.query.fetchAll("select * from urgent")).length, 1);
        });
        assert.equal(file.prepare("pragma integrity_check").get().integrity_check, "ok");
      } finally {
        file.close();
      }
    });
  }

  if (context.engine === "mysql") {
    it("keeps a stream whose consumer is slower than the server allows", async () => {
      await onOneSession(async () => {
        await Letter.query.execute("set net_write_timeout = 1");
        assert.equal(await countSlowly(Letter.query, 1800), 10_000);
        const { restored } = await Letter.query.fetchOne(
          "select @@wait_timeout = @@global.wait_timeout as restored",
        );
        assert.equal(restored, 1);
      });
    });

    it("lets a column's own default of zero stand", async () => {
      await Letter.query.execute(
        "create table post (id int, sent datetime not null default '0000-00-00 00:00:00')",
      );
      await Letter.query.execute("insert into post (id) values (1)");
      assert.deepEqual(await Letter.query.fetchOne("select cast(sent as char) as sent from post"), {
        sent: "0000-00-00 00:00:00",
      });
    });
  }

  if (context.engine === "postgres") {
    it("keeps a stream whose consumer is slower than the server allows", async () => {
      await onOneSession(async () => {
        await Letter.query.execute("set idle_in_transaction_session_timeout = 100");
        assert.equal(await countSlowly(Letter.query, 300), 2500);
      });
    });
  }

  if (context.engine !== "sqlite") {
    it("fails a stream whose session is ended, and goes on with another", () =>
      onOneSession(async () => {
        const [ask, end] = context.engine === "mysql"
          ? ["select connection_id() as id", (id) => `kill ${id}`]
          : ["select pg_backend_pid() as id", (id) => `select pg_terminate_backend(${id}, 5000)`];
        const { id } = await Letter.query.fetchOne(ask);
        const rows = Letter.query.stream();
        await rows.next();
        await using(context.url, () => Letter.query.execute(end(id)));
        await assert.rejects(Array.fromAsync(rows), { name: "DatabaseError" });
        assert.equal(await Letter.query.exists(), true);
      }));

    it("closes though a stream was left half read, and fails that stream", async () => {
      const rows = await using({ url: context.url, options: { timeout: 500 } }, async () => {
        const rows = Letter.query.stream();
        return (await rows.next(), rows);
      });
      await assert.rejects(Array.fromAsync(rows), { name: "DatabaseError" });
    });

    it("serves those who wait when the holder's session is ended", () =>
      onOneSession(async () => {
        const endItself = context.engine === "mysql"
          ? "kill connection_id()"
          : "select pg_terminate_backend(pg_backend_pid())";
        const exists = () => Letter.query.exists();
        const [holder, ...waiters] = await Promise.allSettled([
          transaction(() => Promise.all([Letter.query.execute(endItself), exists()])),
          transaction(exists),
          transaction(exists),
        ]);
        assert.ok(holder.reason instanceof DatabaseError);
        assert.deepEqual(waiters.map(({ value, reason }) => value ?? reason), [true, true]);
      }));

    it("gives up on a query that a transaction waits for while the pool waits for it", () =>
      using({ url: context.url, options: { maxSize: 2, timeout: 500 } }, async () => {
        const { id } = await Letter.query.first();
        const touch = () => Letter.query.where({ id }).update({ body: "read" });
        await Promise.all([touch(), transaction(touch), transaction(touch)]);
        const locked = signal();
        const blocked = locked.fired.then(touch);
        const outside = locked.fired.then(() => sleep(50)).then(() => Letter.query.get(id));
        await assert.rejects(
          transaction(() => touch().then(locked.fire).then(() => outside)),
          /for a connection|still busy/,
        );
        assert.equal(await blocked, 1);
      }));

    it("keeps the pool whole when signing in fails", () =>
      using({ url: `${context.url}_missing`, options: { maxSize: 1 } }, async (databases) => {
        for (let round = 0; round < 4; round++) await assert.rejects(databases.ping(), /_missing/);
      }));
  }
});
