import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { authentication, memorySessionStore, sessions, verifyPassword } from "@crax/security";
// Never regenerate this file: it stands for what users already have in browsers and databases.
import frozen from "./formats-v1.json" with { type: "json" };
import { secret, visitor } from "./visitor.js";

function open(cookie, store) {
  const users = {
    findById: (id) => id === 7 && { id, password: frozen.passwordHash },
    findByLogin() {},
  };
  const router = new Router().use(sessions({ secret, store }), authentication({ users }))
    .get(
      "/",
      async (
        _request,
        { state: { session, user } },
      ) => [user?.id, await session.all(), await session.takeFlashes()],
    );
  return visitor(router, cookie).json("/");
}

function storeWith(record) {
  const store = memorySessionStore();
  store.create(frozen.id, { record, expires: Infinity });
  return store;
}

const expected = [7, { cart: [1, 2] }, [{ message: "Saved", category: "info" }]];

test("a version 1 password hash verifies", async () => {
  assert.equal(await verifyPassword("pässword 1", frozen.passwordHash), true);
});

test("a version 1 cookie session opens", async () => {
  assert.deepEqual(await open(frozen.recordCookie), expected);
});

test("a version 1 stored session opens", async () => {
  assert.deepEqual(await open(frozen.idCookie, storeWith(frozen.record)), expected);
});

test("another version, a damaged record or the other kind of cookie is no session", async () => {
  const none = [null, {}, []];
  for (const record of [frozen.record.replace('"v":1', '"v":2'), frozen.record.slice(1), "null"]) {
    assert.deepEqual(await open(frozen.idCookie, storeWith(record)), none);
  }
  assert.deepEqual(await open(frozen.recordCookie.replace("v1.", "v2.")), none);
  assert.deepEqual(await open(frozen.idCookie), none);
  assert.deepEqual(
    await open(frozen.recordCookie, { ...memorySessionStore(), get: assert.fail }),
    none,
  );
});
