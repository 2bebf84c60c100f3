import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { getSession, memorySessionStore, sessions } from "@crax/security";
import { sessionApp } from "./session-app.js";
import { storeCases } from "./session-store-cases.js";
import { later, otherSecret, secret, send, visitor } from "./visitor.js";

const setsCookie = (response) => response.headers.has("set-cookie");

for (const [kind, store] of [["cookie", undefined], ["store", memorySessionStore()]]) {
  test(`${kind}: it is written only on a change, and an empty one has no cookie`, async () => {
    const client = visitor(sessionApp({ store }));
    for (const path of ["/read", "/destroy", "/renew", "/flashes"]) {
      assert.equal(setsCookie(await client.send(path)), false, path);
    }
    assert.ok(setsCookie(await client.send("/set?a=1&__proto__=2")));
    for (const path of ["/read", "/set?a=1", "/delete?key=z", "/flashes"]) {
      assert.equal(setsCookie(await client.send(path)), false, path);
    }
    assert.equal(await (await client.send("/read")).text(), '{"a":"1","__proto__":"2"}');
    await client.send("/delete?key=a");
    await client.send("/delete?key=__proto__");
    assert.equal(client.cookie, undefined);
  });

  test(`${kind}: a value changed in place is saved`, async () => {
    const client = visitor(
      sessionApp({ store }).get("/add", async (_request, info) => {
        const cart = await getSession(info).get("cart");
        cart ? cart.push(2) : getSession(info).set("cart", [1]);
      }),
    );
    await client.send("/add");
    await client.send("/add");
    assert.deepEqual(await client.json("/read"), { cart: [1, 2] });
  });

  test(`${kind}: flash messages wait until they are shown, once`, async () => {
    const client = visitor(sessionApp({ store }));
    for (const path of ["/flash?text=a", "/flash?text=b&category=error", "/read"]) {
      await client.send(path);
    }
    assert.deepEqual(await client.json("/flashes"), [{ message: "a", category: "info" }, {
      message: "b",
      category: "error",
    }]);
    assert.deepEqual(await client.json("/flashes"), []);
  });

  test(`${kind}: the server ends it maxAge after the last change or touch`, async () => {
    const client = visitor(sessionApp({ store, maxAge: 100 }));
    await client.send("/set?a=1");
    await later(50_000, () => client.send("/touch"));
    assert.deepEqual(await later(110_000, () => client.json("/read")), { a: "1" });
    assert.deepEqual(await later(151_000, () => client.json("/read")), {});
  });

  test(`${kind}: secrets rotate`, async () => {
    const old = visitor(sessionApp({ store }));
    await old.send("/set?a=1");
    const rotated = sessionApp({ store, secret: otherSecret });
    assert.deepEqual(await visitor(rotated, old.cookie).json("/read"), {});
    const both = visitor(sessionApp({ store, secret: [otherSecret, secret] }), old.cookie);
    await both.send("/set?b=2");
    assert.deepEqual(await visitor(rotated, both.cookie).json("/read"), { a: "1", b: "2" });
  });

  test(`${kind}: a cookie that is changed, cut or renamed is no session`, async () => {
    const app = sessionApp({ store });
    const client = visitor(app);
    await client.send("/set?a=visible");
    const bytes = Buffer.from(client.cookie.slice("session=v1.".length), "base64url");
    assert.equal(bytes.includes("visible"), false);
    for (let index = 0; index < bytes.length; index++) {
      for (
        const damaged of [
          bytes.map((byte, at) => at === index ? byte ^ 1 : byte),
          bytes.subarray(0, index),
        ]
      ) {
        assert.deepEqual(
          await visitor(app, "session=v1." + Buffer.from(damaged).toString("base64url")).json(
            "/read",
          ),
          {},
        );
      }
    }
    const renamed = visitor(
      sessionApp({ store, cookie: { name: "my-session" } }),
      "my-" + client.cookie,
    );
    assert.deepEqual(await renamed.json("/read"), {});
  });
}

for (const [name, run] of Object.entries(storeCases)) {
  test(`memory: ${name}`, () => run(memorySessionStore()));
}

test("a slow read-only request does not bring a cookie session back after logout", async () => {
  const app = sessionApp();
  const client = visitor(app);
  await client.send("/set?a=1");
  const pending = client.send("/slow/read");
  await app.slow.reached;
  await client.send("/destroy");
  app.slow.open();
  await pending;
  assert.equal(client.cookie, undefined);
});

test("the store is asked only by a request that has a real cookie and uses it", async () => {
  const calls = [];
  const store = Object.fromEntries(
    Object.entries(memorySessionStore()).map((
      [name, method],
    ) => [name, (...args) => (calls.push(name), method(...args))]),
  );
  const app = sessionApp({ store });
  const client = visitor(app);
  await client.send("/read");
  await visitor(app, "session=v1." + "A".repeat(95)).send("/read");
  for (const path of ["/set?a=1", "/ignore", "/read"]) await client.send(path);
  assert.deepEqual(calls, ["create", "get"]);
});

test("the memory store is bounded, and drops the sessions changed longest ago", () => {
  const store = memorySessionStore({ maxSessions: 100 });
  const session = { record: "r", expires: Infinity };
  const ids = Array.from({ length: 1000 }, (_, index) => `id${index}`);
  for (const id of ids) store.create(id, session), store.update("id0", session);
  assert.ok(ids.filter((id) => store.get(id)).length <= 100);
  assert.deepEqual(["id0", "id1", "id999"].map((id) => store.get(id)), ["r", undefined, "r"]);
});

test("a cookie over 4 KB, a value that is not JSON and a late change are clear errors", async () => {
  let kept;
  const app = sessionApp().get(
    "/big",
    (_request, { state }) => (kept = state.session).set("n", 1n),
  );
  for (const path of ["/set?a=" + "x".repeat(3100), "/big"]) {
    const response = await send(app, path);
    assert.deepEqual([response.status, setsCookie(response)], [500, false]);
  }
  assert.match(app.errors[0].message, /its cookie would have \d+ bytes.*give sessions\(\) a store/);
  assert.match(app.errors[1].message, /a value is not JSON/);
  assert.throws(() => kept.set("a", 1), /headers are already made/);
});

test("the cookie's attributes follow the request's URL and base path, not forwarded headers", async () => {
  const attributes = async (cookie, init) =>
    (await send(sessionApp({ cookie }), "/set?a=1", init)).headers.get("set-cookie").replace(
      /^[^;]*; /,
      "",
    );
  assert.equal(
    await attributes({}, { headers: { "x-forwarded-proto": "https" } }),
    "Max-Age=1209600; Path=/; HttpOnly; SameSite=Lax",
  );
  const proxied = { origin: "https://shop.example", connection: { basePath: "/shop" } };
  assert.equal(
    await attributes({}, proxied),
    "Max-Age=1209600; Path=/shop; HttpOnly; Secure; SameSite=Lax",
  );
  assert.equal(
    await attributes({ name: "__Host-s", persistent: false, sameSite: "strict" }, proxied),
    "Path=/; HttpOnly; Secure; SameSite=Strict",
  );
});

test("caches are told, and other cookies are kept", async () => {
  const app = sessionApp().get("/page", (_request, { state }) => {
    state.session.set("a", 1);
    return new Response("", {
      headers: {
        vary: "Accept",
        "set-cookie": "b=1",
        "cache-control": "public, max-age=5, s-maxage=60",
      },
    });
  });
  const { headers } = await send(app, "/page");
  assert.deepEqual([
    headers.get("vary"),
    headers.get("cache-control"),
    headers.getSetCookie().length,
  ], ["Accept, Cookie", "private, max-age=5", 2]);
  assert.equal((await send(app, "/read")).headers.get("vary"), "Cookie");
  assert.equal((await send(app, "/ignore")).headers.get("vary"), null);
});

test("a weak secret or an unsafe cookie stops start-up, without showing the secret", () => {
  assert.throws(() => sessions(), /secret is missing/);
  for (
    const weak of [undefined, "", [], "hunter2", "a".repeat(64), "changeme123".repeat(4), [
      secret,
      "hunter2",
    ]]
  ) {
    assert.throws(
      () => sessions({ secret: weak }),
      (error) => /secret/.test(error.message) && !/hunter2|changeme/.test(error.message),
    );
  }
  const cookies = [
    { sameSite: "none", secure: false },
    { name: "__Host-s", domain: "a.example" },
    { name: "a b" },
    { domain: "a;b" },
    { path: "shop" },
    { secure: "yes" },
    { samesite: "strict" },
  ];
  for (const cookie of cookies) assert.throws(() => sessions({ secret, cookie }), TypeError);
  assert.throws(() => sessions({ secret, maxAge: 0 }), /maxAge/);
  assert.throws(() => sessions({ secret, store: new Map() }), /no create method/);
});
