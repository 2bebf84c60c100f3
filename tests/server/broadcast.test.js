import assert from "node:assert/strict";
import { test } from "node:test";
import { randomUUID } from "node:crypto";
import { sse } from "@crax/responses";
import { Router } from "@crax/routing";
import { memoryBroadcast, redisBroadcast, websocket } from "@crax/server";
import { createClient } from "redis";
import { requestHead, withServer } from "../support/loopback.js";
import { seededRandom } from "../support/random.js";
import { service } from "../support/services.js";
import { openSocket } from "../support/websocket-client.js";

const redis = service("redis");
const DONE = { done: true, value: undefined };

/** Each runs `use` with a broadcast to subscribe on and one to publish through. */
const kinds = {
  memory(use) {
    const broadcast = memoryBroadcast();
    return use(broadcast, broadcast);
  },
  async redis(use) {
    const prefix = `${randomUUID()}:`;
    const clients = await Promise.all([1, 2].map(() => createClient({ url: redis.url }).connect()));
    const broadcasts = clients.map((client) => redisBroadcast(client, { prefix, timeout: 15_000 }));
    try {
      await use(...broadcasts);
    } finally {
      for (const broadcast of broadcasts) await broadcast.close();
      for (const client of clients) client.destroy();
    }
  },
};

async function take(subscription, count) {
  const values = [];
  while (values.length < count) values.push((await subscription.next()).value);
  return values;
}

for (const [kind, withBroadcast] of Object.entries(kinds)) {
  const check = (name, use) =>
    test(`${kind}: ${name}`, kind === "redis" ? redis.options : {}, () => withBroadcast(use));

  check("subscribers of a channel get its JSON values, in order", async (here, there) => {
    const [a, b, other] = await Promise.all(["a", "a", "*"].map((name) => here.subscribe(name)));
    for (const value of ["🌍\n", null, 0, { at: new Date(0) }]) await there.publish("a", value);
    await there.publish("*", "other");
    const expected = ["🌍\n", null, 0, { at: "1970-01-01T00:00:00.000Z" }];
    assert.deepEqual([await take(a, 4), await take(b, 4)], [expected, expected]);
    assert.deepEqual(await take(other, 1), ["other"]);
    await assert.rejects(there.publish("a", undefined), /JSON cannot hold undefined/);
    await assert.rejects(here.subscribe(undefined), /not a string/);
  });

  check("a slow subscriber fails or skips, and holds up nobody", async (here, there) => {
    const strict = await here.subscribe("a", { limit: 2 });
    const lossy = await here.subscribe("a", { limit: 2, overflow: "drop-oldest" });
    const quick = await here.subscribe("a");
    for (let value = 1; value <= 5; value++) await there.publish("a", value);
    assert.deepEqual(await take(quick, 5), [1, 2, 3, 4, 5]);
    assert.deepEqual([await take(strict, 2), await take(lossy, 2)], [[1, 2], [4, 5]]);
    await assert.rejects(strict.next(), /fell more than 2 messages behind/);
    assert.deepEqual(await strict.next(), DONE);
  });

  check("return, a signal and close each end a waiting subscription", async (here) => {
    const controller = new AbortController();
    const ends = [(subscription) => subscription.return(), () => controller.abort()];
    for (const end of ends) {
      const subscription = await here.subscribe("a", { signal: controller.signal });
      const waiting = subscription.next();
      end(subscription);
      assert.deepEqual(await waiting, DONE);
    }
    assert.deepEqual(await (await here.subscribe("a", { signal: controller.signal })).next(), DONE);
    const waiting = (await here.subscribe("a")).next();
    await here.close();
    assert.deepEqual(await waiting, DONE);
    await assert.rejects(here.publish("a", 1), /the broadcast is closed/);
  });

  check(
    "whoever is subscribed gets the message, however others come and go",
    async (here, there) => {
      const random = seededRandom(3);
      const members = [];
      for (let step = 0; step < 150; step++) {
        for (const leaver of members.splice(0, random.integer(0, 3))) leaver.return();
        members.push(...await Promise.all(random.list(1, 2, () => here.subscribe("a"))));
        await there.publish("a", step);
        for (const member of members) assert.deepEqual(await take(member, 1), [step]);
      }
    },
  );

  check("it feeds sockets and event streams, which a shutdown ends", (here, there) => {
    const router = new Router()
      .get("/events", async () => sse(await here.subscribe("news")))
      .get(
        "/",
        websocket(async (socket) => {
          const news = await here.subscribe("news", { signal: socket.signal });
          socket.send("ready");
          for await (const message of news) socket.send(message);
        }),
      );
    return withServer(router, {}, async (server) => {
      const events = server.raw(requestHead("GET /events"));
      const socket = await openSocket(server);
      await Promise.all([events.read(/200 OK/), socket.take(1)]);
      await there.publish("news", "extra");
      await events.read(/data: extra\n\n/);
      assert.deepEqual(await socket.take(2), ["ready", "extra"]);
      await server.close();
      assert.deepEqual(server.errors, []);
    });
  });
}
