import assert from "node:assert/strict";
import { test } from "node:test";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { redisBroadcast } from "@crax/server";
import { createClient } from "redis";
import { until, withServer } from "../support/loopback.js";
import { findProgram, skipWithout } from "../support/services.js";

const program = findProgram("redis-server");
const options = skipWithout(program, "redis-server is not on PATH");

/** Runs `use` against a Redis of its own, which it may stop and start. */
async function withRedis(use) {
  const port = await withServer(() => new Response(), {}, ({ port }) => port);
  let child;
  const start = () => {
    const settings = ["--port", `${port}`, "--bind", "127.0.0.1", "--save", ""];
    child = spawn(program, settings, { cwd: tmpdir(), stdio: "ignore" });
  };
  const stop = () => child.kill("SIGKILL") && once(child, "exit");
  start();
  const client = createClient({ socket: { host: "127.0.0.1", port, reconnectStrategy: () => 20 } });
  const seen = { errors: [], reconnects: 0 };
  const broadcast = redisBroadcast(await client.on("error", () => {}).connect(), {
    onError: (error) => seen.errors.push(error),
    onReconnect: () => seen.reconnects++,
  });
  try {
    await use({ client, broadcast, seen, start, stop });
  } finally {
    await broadcast.close();
    client.destroy();
    await stop();
  }
}

test(
  "while Redis is down calls fail with 503; subscriptions resume when it returns",
  options,
  () =>
    withRedis(async ({ client, broadcast, seen, start, stop }) => {
      const kept = await broadcast.subscribe("kept");
      const swapped = await broadcast.subscribe("swapped");
      await stop();
      await until(() => !client.isReady && seen.errors.length);
      const unavailable = { status: 503, message: /Redis is unavailable/ };
      await assert.rejects(broadcast.publish("kept", "lost"), unavailable);
      await swapped.return();
      await assert.rejects(broadcast.subscribe("swapped"), unavailable);

      start();
      await until(() => client.isReady && seen.reconnects);
      const fresh = await broadcast.subscribe("swapped");
      for (const [channel, subscription] of [["kept", kept], ["swapped", fresh]]) {
        await broadcast.publish(channel, "after");
        assert.equal((await subscription.next()).value, "after");
        await subscription.return();
      }
      await until(async () => (await client.pubSubChannels()).length === 0);
      assert.deepEqual([seen.errors.length, seen.reconnects], [1, 1]);
    }),
);

test(
  "format 1 stays readable, and anything else is reported and skipped",
  options,
  () =>
    withRedis(async ({ client, broadcast, seen }) => {
      const subscription = await broadcast.subscribe("news");
      for (const text of ["{", "null", '{"v":2,"data":0}', '{"v":1,"data":{"title":"Hello"}}']) {
        await client.publish("crax:news", text);
      }
      assert.deepEqual((await subscription.next()).value, { title: "Hello" });
      assert.equal(seen.errors.length, 3);
    }),
);

test(
  "clients with different key prefixes do not hear each other",
  options,
  () =>
    withRedis(async ({ client, broadcast }) => {
      const shop = await client.duplicate({ keyPrefix: "shop:" }).connect();
      const prefixed = redisBroadcast(shop);
      try {
        const subscriptions = [await broadcast.subscribe("news"), await prefixed.subscribe("news")];
        assert.deepEqual((await client.pubSubChannels()).sort(), ["crax:news", "shop:crax:news"]);
        await broadcast.publish("news", "bare");
        await prefixed.publish("news", "shop");
        await broadcast.publish("news", "end");
        const [bare, own] = subscriptions;
        const heard = [await bare.next(), await bare.next(), await own.next()];
        assert.deepEqual(heard.map(({ value }) => value), ["bare", "end", "shop"]);
      } finally {
        await prefixed.close();
        shop.destroy();
      }
    }),
);
