import assert from "node:assert/strict";
import { test } from "node:test";
import { ForeignKeyViolationError, model, transaction } from "@crax/db";
import { using } from "./each-engine.js";
import { mysql8 } from "./mysql-8.js";

const Order = model("Order", {});
const ping = (config) => using(config, (databases) => databases.ping());

async function start(t, options) {
  const server = await mysql8(options);
  t.after(server.close);
  return server;
}

test("a plain URL asks for TLS where the server has it", async (t) => {
  const { url, heard } = await start(t, { hasTls: true });
  await assert.rejects(ping(url), { name: "DatabaseError" });
  assert.deepEqual(heard, ["a request for TLS"]);
});

test("without TLS it signs in under the server's key, on its first connection", async (t) => {
  const { url, heard, sockets } = await start(t);
  await ping(url);
  assert.deepEqual([heard, sockets.length], [["encrypted secret"], 1]);
});

test("a demand for TLS, or a ban on the key, is kept", async (t) => {
  const { url, heard } = await start(t);
  await assert.rejects(ping(`${url}?ssl-mode=REQUIRED`), /does not support secure/);
  await assert.rejects(ping(`${url}?allowPublicKeyRetrieval=false`), /public key/);
  assert.deepEqual(heard, []);
});

test("errors 1216 and 1217, which name no constraint, are foreign-key violations", async (t) => {
  const { url } = await start(t, { answer: (sql) => Number(/^do (\d+)/.exec(sql)?.[1] ?? 0) });
  await using(url, async () => {
    for (const errno of [1216, 1217]) {
      await assert.rejects(Order.query.execute(`do ${errno}`), ForeignKeyViolationError);
    }
  });
});

test("a statement that the server wants prepared again is sent once more", async (t) => {
  let sent = 0;
  const { url } = await start(t, { answer: (sql) => sql === "do 1" && ++sent !== 2 ? 1615 : 0 });
  await using(url, async () => {
    await Order.query.execute("do 1");
    await assert.rejects(Order.query.execute("do 1"), { code: "ER_NEED_REPREPARE" });
  });
  assert.equal(sent, 4);
});

test("a session that has become read-only is replaced", async (t) => {
  const { url, sockets } = await start(t, { answer: (sql) => sql === "do 1" ? 1290 : 0 });
  const write = () => Order.query.execute("do 1");
  await using(url, async (databases) => {
    await assert.rejects(write(), { code: "ER_OPTION_PREVENTS_STATEMENT" });
    await assert.rejects(transaction(write), { code: "ER_OPTION_PREVENTS_STATEMENT" });
    await databases.ping();
  });
  assert.equal(sockets.length, 3);
});

test("a server that signs in and then falls silent does not hold a query for good", async (t) => {
  const { url } = await start(t, { answer: () => undefined });
  await assert.rejects(ping({ url, options: { timeout: 500 } }), /has not answered|ETIMEDOUT/);
});
