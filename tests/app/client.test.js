import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { Crax, createUser, Router, serve, User } from "@crax/crax";
import { testClient } from "@crax/crax/testing";
import { Hono } from "hono";
import { databases, siteWith, textOf, withClient, withFolder } from "./support.js";

/** Sets the cookies in `?set`, redirects to `?to` with `?status`, and otherwise echoes. */
async function echo(request) {
  const { searchParams: query, search } = new URL(request.url);
  const headers = new Headers(query.getAll("set").map((cookie) => ["set-cookie", cookie]));
  if (query.has("to")) {
    headers.set("location", query.get("to"));
    return new Response(null, { status: Number(query.get("status") ?? 302), headers });
  }
  const [cookie, type] = ["cookie", "content-type"].map((name) => request.headers.get(name));
  const body = await request.text();
  return Response.json({ method: request.method, search, cookie, type, body }, { headers });
}

const jsonOf = async (response) => await (await response).json();

test("cookies follow their path, domain, expiry and deletion", () =>
  withClient(echo, async (client) => {
    const sent = async (url) => (await jsonOf(client.get(url))).cookie;
    const set = [
      "a=1; Path=/",
      "a=2; Path=/shop",
      "implied=3",
      "wide=x=y; Path=/; Domain=.site.example",
      "foreign=5; Path=/; Domain=other.example",
      "safe=6; Path=/; Secure",
      "gone=7; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT",
    ];
    await client.get("/shop/cart/items", { query: { set } });
    assert.equal(await sent("/shop/cart"), "implied=3; a=2; a=1; wide=x=y; safe=6");
    assert.equal(await sent("/shopping"), "a=1; wide=x=y; safe=6");
    assert.equal(await sent("http://site.example/"), "a=1; wide=x=y");
    assert.equal(await sent("https://www.site.example/"), "wide=x=y");
    assert.equal(await sent("https://other.example/"), null);
    assert.equal(client.cookies("/shop").a, "2");
    await client.get("/", {
      query: { set: "a=; Max-Age=0; Expires=Fri, 01 Jan 2999 00:00:00 GMT" },
    });
    assert.deepEqual(client.cookies(), { wide: "x=y", safe: "6" });
    assert.deepEqual(client.visitor().cookies(), {});
    client.clearCookies();
    assert.equal(await sent("/shop"), null);
  }, { baseUrl: "https://site.example" }));

test("a cookie expires while the client holds it", () =>
  withClient(echo, (client) => {
    client.setCookie("a=1; Max-Age=60");
    assert.deepEqual(client.cookies(), { a: "1" });
    const { now } = Date;
    Date.now = () => now() + 61_000;
    try {
      assert.deepEqual(client.cookies(), {});
    } finally {
      Date.now = now;
    }
  }));

test("redirects change the method as browsers do, and carry new cookies", () =>
  withClient(echo, async (client) => {
    const table = [
      [301, "POST", "GET"],
      [302, "POST", "GET"],
      [302, "PUT", "PUT"],
      [303, "PUT", "GET"],
      [307, "POST", "POST"],
      [308, "PATCH", "PATCH"],
    ];
    for (const [status, method, expected] of table) {
      const query = { to: "../end#part", status, set: `hop=${status}; Path=/` };
      const response = await client.request("/a/b/c", { method, query, json: [1] });
      assert.deepEqual([response.url, response.redirected], ["http://localhost/a/end", true]);
      const seen = await response.json();
      assert.deepEqual([seen.method, seen.cookie], [expected, `hop=${status}`]);
      assert.deepEqual(
        [seen.body, seen.type !== null],
        expected === "GET" ? ["", false] : ["[1]", true],
      );
    }
  }));

test("a redirect is handed over if asked, or if it leaves the site; a loop is an error", () =>
  withClient(echo, async (client) => {
    assert.equal((await client.get("/?to=/end", { followRedirects: false })).status, 302);
    assert.equal((await client.get("/?to=https://other.example/")).status, 302);
    await assert.rejects(client.get("/?to=%23again"), /more than 20 times/);
  }));

test("sends queries, JSON, forms and files", async () => {
  await withClient(echo, async (client) => {
    const fields = { tag: ["a", "b c"], page: 2, none: undefined };
    assert.equal(
      (await jsonOf(client.get("/?x=1", { query: fields }))).search,
      "?x=1&tag=a&tag=b+c&page=2",
    );
    const form = await jsonOf(client.put("/", { form: fields }));
    assert.match(`${form.type} ${form.body}`, /x-www-form-urlencoded.* tag=a&tag=b\+c&page=2$/);
    assert.equal((await jsonOf(client.patch("/", { json: null }))).body, "null");
    assert.equal((await jsonOf(client.delete("/", { body: "raw" }))).body, "raw");
    assert.equal(await textOf(client.request("/", { method: "head" })), "");
    await assert.rejects(client.post("/", { json: 1, form: {} }), /give one of/);
  });
  const app = new Router().post("/old", () => new URL("http://localhost/")).post(
    "/",
    async (request) => {
      const form = await request.formData();
      return [form.get("title"), form.get("photo").name, await form.get("photo").text()];
    },
  );
  const form = { title: "Café", photo: new File(["bytes"], "a.png", { type: "image/png" }) };
  const seen = await withClient(app, (client) => jsonOf(client.post("/old", { form })));
  assert.deepEqual(seen, ["Café", "a.png", "bytes"]);
});

test("works for another framework, with headers of its own", () =>
  withClient(new Hono().get("/", (c) => c.text(c.req.header("x-team"))), async (client) => {
    assert.equal(await textOf(client.get("/")), "web");
    assert.equal(await textOf(client.get("/", { headers: { "X-Team": "once" } })), "once");
    client.headers.set("x-team", "ops");
    assert.equal(await textOf(client.get("/")), "ops");
    await assert.rejects(client.login({ id: 1, password: null }), /not a running Crax application/);
  }, { headers: { "x-team": "web" } }));

test("each client gets a fresh database, and the configured one is never opened", () =>
  withFolder({}, async (root) => {
    const events = [];
    const app = siteWith({
      root,
      databases: { default: "sqlite:real.sqlite", other: { driver: "postgres", name: "shop" } },
      secret: { file: "secret" },
      onStartup: () => events.push("up"),
      onShutdown: () => events.push("down"),
    });
    for (const _ of [1, 2]) {
      const client = await testClient(app);
      await client.login(await createUser(User, { username: "reader" }));
      assert.equal(await textOf(client.get("/")), "reader");
      assert.equal(await textOf(client.visitor().get("/")), "anonymous");
      await assert.rejects(testClient(app), /already running/);
      await Promise.all([client.close(), client.close()]);
      await assert.rejects(client.get("/"), /closed/);
    }
    assert.deepEqual(events, ["up", "down", "up", "down"]);
    for (
      const same of [{ driver: "sqlite", name: "./real.sqlite" }, "postgres://a@127.0.0.1/shop"]
    ) {
      await assert.rejects(testClient(app, { databases: { default: same } }), /settings name/);
    }
    await assert.rejects(
      testClient(app, { databases: { typo: "sqlite::memory:" } }),
      /"typo" is not/,
    );
    assert.deepEqual(readdirSync(root), []);
  }));

test("a Crax application inside another never opens its own database in a test", () =>
  withFolder({}, async (root) => {
    const config = {
      root,
      debug: true,
      migrations: false,
      databases: { default: "sqlite:real.sqlite" },
    };
    const inner = siteWith(config);
    for (const outer of [new Router().mount("/", inner), (request) => inner.fetch(request)]) {
      await withClient(outer, async (client) => assert.equal((await client.get("/")).status, 500));
    }
    assert.deepEqual(readdirSync(root), []);
  }));

test("a wrapper that starts its Crax application cannot test on the real database", () =>
  withFolder({}, async (root) => {
    const real = { default: "sqlite:real.sqlite" };
    const inner = siteWith({ root, debug: true, migrations: false, databases: real });
    const outer = new Router().mount("/", inner);
    try {
      const wrapper = { fetch: outer.fetch, onStartup: () => inner.onStartup() };
      await assert.rejects(withClient(wrapper, () => {}), /real database/);
      assert.deepEqual(readdirSync(root), []);

      await inner.onStartup();
      await withClient(outer, async (client) => assert.equal((await client.get("/")).status, 500));
    } finally {
      await inner.onShutdown();
    }
  }));

test("the throwaway database outlasts the servers that a test starts and closes", () =>
  withFolder({}, async (root) => {
    const real = { default: "sqlite:real.sqlite" };
    const app = siteWith({ root, debug: true, migrations: { apply: true }, databases: real });
    await withClient(app, async (client) => {
      await client.login(await createUser(User, { username: "reader" }));
      for (const _ of [1, 2]) await (await serve(app, { port: 0 })).close();
      assert.deepEqual(readdirSync(root), []);
      assert.equal(await textOf(client.get("/")), "reader");
    });
    assert.throws(() => app.databases);
  }));

test("a failed start leaves the application ready for the next test", async () => {
  let fails = true;
  const app = new Crax({
    databases,
    onStartup: () => fails && Promise.reject(new Error("Not yet")),
  });
  await assert.rejects(testClient(app), /Not yet/);
  fails = false;
  assert.equal(await withClient(app, () => User.query.count()), 0);
});
