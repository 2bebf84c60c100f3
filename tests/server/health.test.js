import assert from "node:assert/strict";
import { test } from "node:test";
import { withServer } from "../support/loopback.js";

const locked = () => Response.json("locked", { status: 401 });

async function probe(url, init) {
  const response = await fetch(url, init);
  return [response.status, await response.json()];
}

test("the routes exist only when asked for, and take only their exact paths", async () => {
  await withServer(locked, {}, async ({ url }) => {
    assert.deepEqual(await probe(`${url}/healthz`), [401, "locked"]);
  });
  await withServer(locked, { health: true }, async ({ url }) => {
    assert.deepEqual(await probe(`${url}/healthz?probe`), [200, { status: "ok" }]);
    assert.deepEqual(await probe(`${url}/readyz`), [200, { status: "ok", checks: {} }]);
    assert.deepEqual(await probe(`${url}/healthz/more`), [401, "locked"]);
    assert.deepEqual(await probe(`${url}/healthz`, { method: "POST" }), [401, "locked"]);
  });
});

test("readiness names a failing check, hides its error, and recovers", () => {
  let database;
  const checks = { database: () => database(), cache() {} };
  const health = { livePath: "/up", readyPath: "/ready", timeout: 100, checks };
  return withServer(locked, { health }, async ({ url, errors }) => {
    const failed = [503, { status: "failed", checks: { database: "failed", cache: "ok" } }];
    for (
      database of [
        () => false,
        () => Promise.reject(new Error("secret")),
        () => new Promise(() => {}),
      ]
    ) {
      assert.deepEqual(await probe(`${url}/ready`), failed);
      assert.equal((await probe(`${url}/up`))[0], 200);
    }
    assert.deepEqual(errors.map(({ cause }) => cause.message), [
      "secret",
      "No result after 100 ms",
    ]);
    database = () => Promise.resolve();
    assert.equal((await probe(`${url}/ready`))[0], 200);
  });
});
