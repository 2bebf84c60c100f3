import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "redis";
import { Router } from "@crax/routing";
import { rateLimit, redisRateLimitStore, redisSessionStore } from "@crax/security";
import { findProgram, skipWithout } from "../support/services.js";
import { storeCases } from "./session-store-cases.js";
import { logIn, site } from "./site.js";
import { send, visitor } from "./visitor.js";

const program = findProgram("redis-server");
const options = { ...skipWithout(program, "redis-server is not on PATH"), timeout: 60_000 };
const patient = { timeout: 20_000 };

async function until(isReached) {
  const deadline = Date.now() + 30_000;
  while (!await isReached()) {
    assert.ok(Date.now() < deadline, `never reached: ${isReached}`);
    await sleep(10);
  }
}

/** Runs `use` with a Redis server of its own, which keeps its data across a restart. */
async function withRedis(use) {
  const folder = await mkdtemp(join(tmpdir(), "crax-redis-"));
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  let child, exited;
  const server = {
    start() {
      const settings = [
        "--port",
        `${port}`,
        "--bind",
        "127.0.0.1",
        "--dir",
        folder,
        "--appendonly",
        "yes",
      ];
      child = spawn(program, settings, { stdio: "ignore" });
      exited = once(child, "exit");
    },
    // Not child.kill, which on Deno sends only the first signal.
    signal: (name) => process.kill(child.pid, name),
    kill: () => (child.kill("SIGKILL"), exited),
  };
  server.start();
  const client = createClient({ socket: { host: "127.0.0.1", port, reconnectStrategy: () => 20 } });
  client.on("error", () => {});
  try {
    await use(await client.connect(), server);
  } finally {
    client.destroy();
    await server.kill();
    await rm(folder, { recursive: true });
  }
}

const limited = (store, limit) =>
  new Router().use(rateLimit({ limit, window: 600_000, store })).get("/", () => "ok");

for (const [name, run] of Object.entries(storeCases)) {
  test(
    `redis: ${name}`,
    options,
    () => withRedis((client) => run(redisSessionStore(client, patient))),
  );
}

test(
  "two instances share logins and one exact limit, and every key expires",
  options,
  () =>
    withRedis(async (client) => {
      const [one, two] = await Promise.all(
        [1, 2].map(() => site({ store: redisSessionStore(client, patient) })),
      );
      two.users.rows[0].password = one.users.rows[0].password;
      const browser = visitor(one);
      await logIn(browser);
      assert.deepEqual(await visitor(two, browser.cookie).json("/me"), ["reader", {}]);

      const apps = [1, 2].map(() => limited(redisRateLimitStore(client, patient), 10));
      const responses = await Promise.all(
        Array.from({ length: 60 }, (_, index) => send(apps[index % 2])),
      );
      assert.equal(responses.filter(({ status }) => status === 200).length, 10);
      assert.equal(responses.filter(({ headers }) => headers.get("retry-after") > 500).length, 50);

      const [rate, session] = (await client.keys("*")).sort();
      assert.equal(rate, "crax:rate:10/600000:unknown");
      assert.match(session, /^crax:session:[\w-]{43}$/);
      assert.ok(await client.ttl(rate) > 500 && await client.ttl(session) > 1_209_000);
    }),
);

test(
  "while Redis is down nobody gets in and nothing is queued; then all recovers",
  options,
  () =>
    withRedis(async (client, server) => {
      const causes = [];
      const settings = { ...patient, onError: (error) => causes.push(error.message) };
      const app = await site({ store: redisSessionStore(client, settings) });
      const api = limited(redisRateLimitStore(client, settings), 5);
      const browser = visitor(app);
      await logIn(browser);
      await server.kill();
      await until(() => !client.isReady);

      const newcomer = visitor(app);
      for (
        const response of [
          await browser.send("/me"),
          await logIn(newcomer),
          await send(api),
          await send(api),
        ]
      ) {
        assert.deepEqual([
          response.status,
          response.headers.get("retry-after"),
          response.headers.has("set-cookie"),
        ], [503, "1", false]);
        assert.match(await response.text(), /store is unavailable/);
      }
      assert.deepEqual(await newcomer.json("/me"), [null, {}], "anonymous pages need no Redis");
      assert.deepEqual(causes, ["Redis is not connected", "Redis is not connected"]);

      server.start();
      await until(async () => (await browser.send("/me")).ok);
      assert.deepEqual(await browser.json("/me"), ["reader", {}]);
      assert.equal((await send(api)).headers.get("ratelimit-remaining"), "4");
    }),
);

test(
  "a Redis that hangs times out once, and no commands pile up behind it",
  options,
  () =>
    withRedis(async (client, server) => {
      const api = limited(redisRateLimitStore(client, { timeout: 300, onError() {} }), 1000);
      server.signal("SIGSTOP");
      for (let count = 0; count < 20; count++) assert.equal((await send(api)).status, 503);
      server.signal("SIGCONT");
      assert.ok(Number(await client.get("crax:rate:1000/600000:unknown")) <= 1);
      await until(async () => (await send(api)).ok);
    }),
);

/** Runs `use` with a client without a `keyPrefix`, and one for each of two applications. */
const withPrefixes = (use) =>
  withRedis(async (bare) => {
    const clients = await Promise.all(
      ["shop:", Buffer.from("blog:")].map((keyPrefix) => bare.duplicate({ keyPrefix }).connect()),
    );
    await use(bare, ...clients).finally(() => clients.forEach((client) => client.destroy()));
  });

const stored = (record) => ({ record, expires: Date.now() + 600_000 });

test(
  "clients with different key prefixes share neither sessions nor counters",
  options,
  () =>
    withPrefixes(async (bare, shop, blog) => {
      await redisSessionStore(shop, patient).create("id", stored("mine"));
      for (const client of [bare, blog]) {
        const other = redisSessionStore(client, patient);
        assert.equal(await other.get("id"), undefined);
        assert.equal(await other.update("id", stored("theirs")), false);
        assert.equal(await other.delete("id"), false);
      }
      assert.equal(await shop.get("crax:session:id"), "mine");
      for (const client of [bare, shop, blog]) {
        assert.equal((await redisRateLimitStore(client, patient).hit("key", 600_000)).count, 1);
      }
      assert.deepEqual((await bare.keys("*rate*")).sort(), [
        "blog:crax:rate:key",
        "crax:rate:key",
        "shop:crax:rate:key",
      ]);
    }),
);

test(
  "adoptUnprefixed keeps a login from before the prefix, until its logout",
  options,
  () =>
    withPrefixes(async (bare, shop) => {
      const store = redisSessionStore(shop, { ...patient, adoptUnprefixed: true });
      const [before, after] = await Promise.all(
        [redisSessionStore(bare, patient), store].map((store) => site({ store })),
      );
      after.users.rows[0].password = before.users.rows[0].password;
      const browser = visitor(before);
      await logIn(browser);
      assert.deepEqual(await visitor(after, browser.cookie).json("/me"), ["reader", {}]);

      const [key] = await bare.keys("*");
      const id = key.replace("crax:session:", "");
      assert.equal(await store.update(id, stored("changed")), true);
      assert.deepEqual(await bare.keys("*"), [`shop:${key}`]);
      assert.ok(await shop.ttl(key) > 500);
      await bare.set(key, "stale");
      assert.equal(await store.get(id), "changed");
      assert.equal(await store.delete(id), true);
      assert.equal(await store.update(id, stored("revived")), false);
      assert.deepEqual(await bare.keys("*"), []);
    }),
);

test(
  "without adoptUnprefixed such a session is kept, shut, and reported once",
  options,
  () =>
    withPrefixes(async (bare, shop) => {
      await redisSessionStore(bare, patient).create("id", stored("old"));
      const told = [];
      for (const adoptUnprefixed of [false, undefined]) {
        const onError = ({ message }) => told.push(message);
        const store = redisSessionStore(shop, { ...patient, adoptUnprefixed, onError });
        for (const id of ["unknown", "id", "id"]) assert.equal(await store.get(id), undefined);
      }
      await shop.ping();
      await until(() => told.length);
      assert.equal(told.length, 1);
      assert.match(told[0], /under "crax:session:".*"adoptUnprefixed"/);
      assert.equal(await bare.get("crax:session:id"), "old");
    }),
);

test("something that is not a client stops start-up", () => {
  assert.throws(() => redisSessionStore("redis://localhost"), /not from createClient/);
  assert.throws(() => redisRateLimitStore(Promise.resolve()), /not from createClient/);
});
