import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { inspect, promisify } from "node:util";
import { connect, createTables, DatabaseConfigError, field, model, transaction } from "@crax/db";
import { throwawayDatabase } from "../support/databases.js";
import { scriptCommand } from "../support/runtime.js";
import { signal } from "./each-engine.js";

const Note = model("Note", { text: field.text() });
const Audit = model("Audit", { text: field.text() }, { database: "logs" });
const memory = "sqlite::memory:";

test("a wrong setting names its key and shows no password", async () => {
  const keys = {
    driver: "postgres",
    host: "127.0.0.1",
    name: "app",
    password: "hunter2",
  };
  const cases = [
    [{ ...keys, driver: "oracle" }, /"driver" must be/],
    [{ ...keys, driver: undefined }, /"driver" is missing/],
    [{ ...keys, name: undefined }, /"name" is missing/],
    [{ ...keys, port: "5432" }, /"port" must be an integer/],
    [{ ...keys, pasword: "hunter2" }, /"pasword" is not one of/],
    [
      { ...keys, options: { max_size: 5 } },
      /"max_size" is not one of minSize, maxSize/,
    ],
    [{ ...keys, options: { minSize: 20 } }, /"minSize" is greater/],
    [{ url: undefined }, /"url" is missing/],
    [{ url: memory, password: "hunter2" }, /"password" is not one of url/],
    ["oracle://u:hunter2@127.0.0.1/app", /"url" must start with/],
    ["postgres://u:hunter2@127.0.0.1:port/app", /"url" is malformed/],
    ["postgres://localhost:1/hunter2@127.0.0.1/app", /"url" is malformed/],
    ["mysql://u:hunter2@127.0.0.1", /names no database/],
    ["mysql://u:hunter2@127.0.0.1/app?ssl=true", /only the parameter ssl-mode/],
    [7, /expected a URL or an object/],
  ];
  for (const [config, message] of cases) {
    await assert.rejects(connect({ default: config }), (error) => {
      assert.match(error.message, message);
      return error instanceof DatabaseConfigError &&
        !inspect(error).includes("hunter2");
    });
  }
  await assert.rejects(connect({ logs: memory }), /"default" is missing/);
});

test("models follow the latest connect, and go back when it closes", async () => {
  await assert.rejects(Audit.query.all(), DatabaseConfigError);
  const first = await connect({
    default: { driver: "sqlite", name: ":memory:" },
  });
  await createTables([Note]);
  await Note.query.insert({ text: "first" });
  await assert.rejects(
    Audit.query.all(),
    /"logs": connect\(\) was given only default/,
  );
  const second = await connect({ default: { url: memory } });
  await createTables([Note]);
  assert.equal(await Note.query.get(1), undefined);
  await second.close();
  assert.deepEqual(await Note.query.get(1), { id: 1, text: "first" });
  await first.close();
  await first.close();
  await assert.rejects(first.ping(), /it is closed/);
});

test("each model uses its own database, and joins only that one's transaction", async () => {
  const databases = await connect({ default: memory, logs: memory });
  await createTables([Note, Audit]);
  await assert.rejects(
    transaction(async () => {
      await Note.query.insert({ text: "undone" });
      await Audit.query.insert({ text: "kept" });
      throw new Error("stop");
    }),
    /stop/,
  );
  assert.deepEqual([await Note.query.count(), await Audit.query.count()], [
    0,
    1,
  ]);
  await assert.rejects(
    Note.query.fetchAll(Audit.table.select()),
    /it is in "logs"/,
  );
  await databases.close();
});

test("a read of an in-memory database waits for a transaction and does not see into it", async () => {
  const databases = await connect({ default: memory });
  await createTables([Note]);
  const [written, finish] = [signal(), signal()];
  const writing = transaction(async () => {
    await Note.query.insert({ text: "undone" });
    written.fire();
    await finish.fired;
    throw new Error("stop");
  });
  await written.fired;
  const count = Note.query.count();
  finish.fire();
  await assert.rejects(writing, /stop/);
  assert.equal(await count, 0);
  await databases.close();
});

test("SQLite runs with WAL, foreign keys and a busy timeout", async () => {
  const { url, drop } = await throwawayDatabase("sqlite");
  const databases = await connect({
    default: { url, options: { timeout: 1234 } },
  });
  const pragma = async (name) => Object.values(await Note.query.fetchOne(`pragma ${name}`))[0];
  assert.deepEqual(
    await Promise.all(
      ["journal_mode", "foreign_keys", "busy_timeout"].map(pragma),
    ),
    ["wal", 1, 1234],
  );
  await databases.close();
  await drop();
});

test("importing the package and connecting load no driver", async () => {
  const script = fileURLToPath(
    new URL("fixtures/loaded-drivers.js", import.meta.url),
  );
  const { stdout } = await promisify(execFile)(...scriptCommand(script));
  assert.deepEqual(JSON.parse(stdout), { before: false, after: true });
});
