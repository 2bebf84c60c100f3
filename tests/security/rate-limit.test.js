import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { memoryRateLimitStore, rateLimit } from "@crax/security";
import { later, send } from "./visitor.js";

const app = (options) =>
  new Router().use(rateLimit({ limit: 1, window: 600_000, ...options })).get("/", () => "ok");
const from = (router, host, headers) =>
  send(router, "/", { headers, connection: { client: host && { host, port: 1 } } });

test("exactly the limit passes at once; the rest are told when to return", async () => {
  const router = app({ limit: 5 });
  const responses = await Promise.all(Array.from({ length: 20 }, () => from(router, "192.0.2.1")));
  assert.deepEqual(
    responses.filter(({ ok }) => ok).map(({ headers }) => headers.get("ratelimit-remaining")),
    ["4", "3", "2", "1", "0"],
  );
  const refused = await later(300_000, () => from(router, "192.0.2.1"));
  assert.equal(refused.status, 429);
  const wait = Number(refused.headers.get("retry-after"));
  assert.ok(wait > 240 && wait <= 300);
  assert.equal((await later(300_000 + wait * 1000, () => from(router, "192.0.2.1"))).status, 200);
});

test("a client is an IPv4 address or an IPv6 /64, whatever it forwards", async () => {
  const pairs = [
    ["192.0.2.1", "192.0.2.2", 200],
    ["192.0.2.1", "192.0.2.1", 429],
    ["192.0.2.1", "::ffff:192.0.2.1", 429],
    ["::ffff:192.0.2.1", "::ffff:192.0.2.2", 200],
    ["2001:db8::1", "2001:0DB8:0:0:ffff::2", 429],
    ["2001:db8::1", "2001:db8:0:1::1", 200],
    ["fe80::1%eth0", "fe80::2", 429],
    [undefined, undefined, 429],
  ];
  for (const [first, second, status] of pairs) {
    const router = app();
    await from(router, first);
    assert.equal(
      (await from(router, second, { "x-forwarded-for": "198.51.100.1" })).status,
      status,
      second,
    );
  }
});

test("a key of its own cannot pose as an address, and skipped requests do not count", async () => {
  const router = app({
    key: (request) => request.headers.get("key"),
    skip: (request) => request.headers.has("skip"),
  });
  const statuses = [];
  for (
    const headers of [{ skip: "1" }, { key: "192.0.2.1" }, { key: "192.0.2.1" }, {}, {}, {
      skip: "1",
    }]
  ) statuses.push((await from(router, "192.0.2.1", headers)).status);
  assert.deepEqual(statuses, [200, 200, 429, 200, 429, 200]);
});

test("limits share a store by name, and nested ones report the tightest", async () => {
  const store = memoryRateLimitStore();
  const statuses = [];
  for (const name of ["a", "b", "a"]) statuses.push((await from(app({ store, name }))).status);
  assert.deepEqual(statuses, [200, 200, 429]);
  const nested = app({ limit: 100 }).use(rateLimit({ limit: 3, window: 1000 }));
  assert.equal((await from(nested)).headers.get("ratelimit-remaining"), "2");
  assert.equal((await from(app({ headers: false }))).headers.has("ratelimit-limit"), false);
});

test("memory is bounded: a flood of keys pushes out the oldest", () => {
  const store = memoryRateLimitStore({ maxKeys: 100 });
  for (let key = 0; key < 10_000; key++) store.hit(`${key}`, 600_000);
  assert.deepEqual(["9999", "9899"].map((key) => store.hit(key, 600_000).count), [2, 1]);
});

test("a store that gives nonsense lets nobody in, and bad numbers stop start-up", async () => {
  assert.equal((await from(app({ store: { hit: () => ({}) } }))).status, 429);
  for (const options of [{ limit: 0 }, { limit: NaN }, { window: "1m" }, { window: undefined }]) {
    assert.throws(() => app(options), /not a positive integer/);
  }
});
