import assert from "node:assert/strict";
import { test } from "node:test";
import { Hono } from "hono";
import { Router } from "@crax/routing";
import { ask, echoParams, paramsOf, statusOf, textOf } from "./ask.js";

const guard = () => new Response("guarded", { status: 401 });
const ok = () => "ok";

test("a guard covers exactly its router's routes, whenever it was added", async () => {
  for (const prefix of ["", "/api"]) {
    const admin = new Router().get("/users", ok);
    const open = new Router().get("/about", ok).post("/users", ok);
    const site = new Router().mount(prefix, admin).mount(prefix, open).get("/", ok);
    assert.equal(await statusOf(site, `${prefix}/users`), 200);
    admin.use(guard).get("/later", ok);
    const targets = [
      "GET /users",
      "GET /later",
      "GET /about",
      "POST /users",
      "PUT /users",
      "GET /x",
    ];
    const statuses = await Promise.all(
      targets.map((t) => statusOf(site, t.replace("/", prefix + "/"))),
    );
    assert.deepEqual(statuses, [401, 401, 200, 200, 405, 404]);
    assert.equal(await statusOf(site, "/"), 200);
  }
});

test("the nearest 404 handler answers, inside that router's middleware", async () => {
  const stamp = async (_request, next) => {
    const response = await next();
    response.headers.set("x-api", "1");
    return response;
  };
  const api = new Router().use(stamp).onError(404, () => ({ error: "none" }))
    .mount("/v1", new Router().get("/a", ok));
  const site = new Router().onError(404, () => "page").mount("/api", api).mount(
    "/blog",
    new Router(),
  );
  for (const path of ["/api/nope", "/api", "/api/v1/nope"]) {
    const { status, text, headers } = await ask(site, path);
    assert.deepEqual([status, text, headers.get("x-api")], [404, '{"error":"none"}', "1"]);
  }
  for (const path of ["/nope", "/apix", "/blog/nope"]) {
    assert.equal(await textOf(site, path), "page");
  }
});

test("a router mounted at the root can supply the 404 page", async () => {
  const site = new Router().mount("/", new Router().use(guard))
    .mount("/", new Router().onError(404, () => "page"));
  assert.equal(await textOf(site, "/nope"), "page");
});

test("a prefix may have parameters", async () => {
  const tasks = new Router().get("/{task:int}", echoParams).get(/^\/by\/(?<who>\w+)$/, echoParams);
  const site = new Router().mount("/teams/{team}", tasks);
  assert.deepEqual(await paramsOf(site, "/teams/a%2Fb/7"), { team: "a/b", task: 7 });
  assert.deepEqual(await paramsOf(site, "/teams/x/by/me"), { team: "x", who: "me" });
  assert.deepEqual(await paramsOf(tasks, "/7"), { task: 7 });
});

test("a foreign application sees the path without the prefix, and the body", async () => {
  const hono = new Hono().all(
    "*",
    async (c) => c.text(`${c.req.method} ${c.req.url} ${await c.req.text()}`),
  );
  const site = new Router().mount("/old/{v}", hono).get("/old/1/new", ok).get("/{rest:any}", ok);
  assert.equal(
    await textOf(site, "POST /old/1/a%2Fb/?q=1", { body: "hi" }),
    "POST http://localhost/a%2Fb/?q=1 hi",
  );
  assert.equal(await textOf(site, "/old/1"), "GET http://localhost/ ");
  assert.equal(
    await textOf(site, "/old/1//other.example/x"),
    "GET http://localhost//other.example/x ",
  );
  assert.equal(await textOf(site, "/old/1/new"), "ok");
});

test("an application mounted at the root comes after regular expressions", async () => {
  const site = new Router().mount("/", () => "fallback").get(/^\/\d+$/, ok);
  assert.deepEqual([await textOf(site, "/1"), await textOf(site, "/x")], ["ok", "fallback"]);
});

test("a mount has middleware of its own", async () => {
  const site = new Router().mount("/private", ok, { middleware: [guard] }).mount("/public", ok);
  assert.deepEqual([await statusOf(site, "/private/a"), await statusOf(site, "/public/a")], [
    401,
    200,
  ]);
});

test("state, the connection and the base path pass through a foreign mount", async () => {
  const connection = { client: { host: "127.0.0.1", port: 1 }, basePath: "/shop" };
  const inner = new Router().get("/a", (_request, info) => {
    assert.equal(info.connection, connection);
    return [info.state.seen, info.basePath, info.url("a"), info.client.port];
  }, { name: "a" });
  const site = new Router().use((_request, next, { state }) => (state.seen = true, next()))
    .mount("/x", (request, info) => inner.fetch(request, info));
  const response = await site.fetch(new Request("http://localhost/x/a"), connection);
  assert.deepEqual(await response.json(), [true, "/shop/x", "/shop/x/a", 1]);
});

test("a router works inside Hono", async () => {
  const router = new Router().get("/a/{n:int}", echoParams);
  const hono = new Hono().all("/a/*", (c) => router.fetch(c.req.raw));
  assert.deepEqual(await paramsOf(hono, "/a/1"), { n: 1 });
});

test("conflicts across mounts fail at registration, in either order", async () => {
  const api = new Router().get("/a", ok, { name: "a" });
  const site = new Router().get("/api/b", ok).mount("/api", api);
  assert.throws(() => site.get("/api/a", ok), /already registered/);
  assert.throws(() => api.get("/b", ok), /Cannot add route \/api\/b: GET \/api\/b is already/);
  assert.equal(await statusOf(api, "/b"), 404);
  assert.throws(() => site.mount("/again", api), /the name "a" belongs to \/api\/a/);
  assert.throws(() => api.mount("/up", site), /contain itself/);
  assert.throws(() => site.mount("/{rest:any}", api), /cannot have an "any"/);
  assert.throws(() => site.mount("/t/{id}", new Router().get("/{id}", ok)), /two parameters/);
});

test("routes lists full paths, parameters, tags and meta", () => {
  const handler = Object.assign(() => {}, { meta: { summary: "own", hidden: true } });
  const marked = Object.assign((_request, next) => next(), { meta: { mark: 1 } });
  const tasks = new Router({ tags: ["tasks"], meta: { csrfExempt: true } })
    .put("/{task:int}", handler, { name: "task", tags: ["write"], meta: { hidden: false } })
    .get(/^\/log(?:\/(?<day>\d+))?$/, ok).get(/^\/(a|b)$/, ok);
  const site = new Router().use(marked).mount("/teams/{team}", tasks, { name: "t" }).mount(
    "/s",
    ok,
  );
  assert.deepEqual(site.routes[0], {
    path: "/teams/{team}/{task}",
    methods: ["PUT"],
    name: "t:task",
    tags: ["tasks", "write"],
    params: [
      { name: "team", schema: { type: "string" } },
      { name: "task", schema: { type: "integer", minimum: 0 } },
    ],
    meta: { csrfExempt: true, summary: "own", hidden: false },
    middleware: [{ mark: 1 }],
  });
  assert.deepEqual(site.routes.slice(1).map(({ path }) => path), [
    "/teams/{team}/log",
    "/teams/{team}/log/{day}",
    undefined,
    "/s/{path}",
  ]);
  assert.equal(site.routes.at(-1).meta.hidden, true);
});

test("an application with fetchUnder gets the prefix and the request itself", async () => {
  const files = { fetch: () => "copy", fetchUnder: (prefix, request) => [prefix, request.url] };
  const site = new Router().mount("/s/{v}", files);
  assert.deepEqual(await paramsOf(site, "/s/a%20b/"), ["/s/a%20b", "http://localhost/s/a%20b/"]);
});

test("a body that was read before a foreign mount is named, and a clone leaves it whole", async () => {
  let logged;
  const reading = (read) =>
    new Router({ logError: (error) => logged = error })
      .use((request, next) => read(request).then(() => next()))
      .mount("/hook", (request) => request.text());
  const init = { body: "signed" };
  assert.equal(await statusOf(reading((request) => request.text()), "POST /hook", init), 500);
  assert.match(logged.message, /at \/hook: a middleware has read the body/);
  const cloning = reading((request) => request.clone().text());
  assert.equal(await textOf(cloning, "POST /hook", init), "signed");
});
