import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { ask, statusOf, textOf, throws } from "./ask.js";

const stamp = async (_request, next) => {
  const response = await next();
  response.headers.set("x-stamp", "1");
  return response;
};

test("a synchronous handler without middleware stays synchronous", () => {
  const router = new Router().get("/a", () => "a").mount(
    "/m",
    new Router().get("/{id}", () => ({})),
  );
  for (const path of ["/a", "/m/1"]) {
    assert.ok(router.fetch(new Request("http://localhost" + path)) instanceof Response);
  }
});

test("middleware runs from the outer router in to the route, and back", async () => {
  const wrap = (mark) => async (_request, next) =>
    new Response(`${mark}(${await (await next()).text()})`);
  const inner = new Router().get("/a", () => "h", { middleware: [wrap("r1"), wrap("r2")] }).use(
    wrap("i"),
  );
  const site = new Router({ middleware: [wrap("o1")] })
    .mount("/x", inner, { middleware: [wrap("m")] }).use(wrap("o2"));
  assert.equal(await textOf(site, "/x/a"), "o1(o2(m(i(r1(r2(h))))))");
});

test("middleware can answer early, even for a path that has no route", async () => {
  const moved = (request, next) =>
    request.url.endsWith("/old") ? Response.redirect("http://localhost/new", 301) : next();
  const { status, headers } = await ask(new Router().use(stamp, moved), "/old");
  assert.deepEqual([status, headers.get("x-stamp")], [301, "1"]);
});

test("middleware can replace the request and wrap both bodies", async () => {
  const append = (text) =>
    new TransformStream({
      flush: (controller) => controller.enqueue(new TextEncoder().encode(text)),
    });
  const router = new Router().use(async (request, next, { query }) => {
    assert.equal(query.get("q"), "old");
    const body = request.body.pipeThrough(append(" in"));
    const response = await next(
      new Request("http://localhost/?q=new", { method: "POST", body, duplex: "half" }),
    );
    return new Response(response.body.pipeThrough(append(" out")), response);
  }).post("/", async (request, { query }) => `${query.get("q")} ${await request.text()}`);
  assert.equal(await textOf(router, "POST /?q=old", { body: "x" }), "new x in out");
});

test("state is fresh for each request, and what a handler sets is seen further out", async () => {
  const router = new Router().use(async (_request, next, { state }) => {
    await next();
    return Response.json(state);
  }).get("/", (_request, { state }) => void (state.count = (state.count ?? 0) + 1));
  for (let round = 0; round < 2; round++) assert.equal(await textOf(router, "/"), '{"count":1}');
});

test("headers can be set on Response.redirect() and on a fetched response", async () => {
  const router = new Router().use(stamp)
    .get("/redirect", () => Response.redirect("http://localhost/x", 302))
    .get("/thrown", throws(Response.redirect("http://localhost/x", 302)))
    .get("/fetched", () => fetch("data:text/plain,hi"));
  for (const [path, expected] of [["/redirect", 302], ["/thrown", 302], ["/fetched", 200]]) {
    const { status, headers } = await ask(router, path);
    assert.deepEqual([status, headers.get("x-stamp")], [expected, "1"]);
  }
});

test("every error passes out through the middleware", async () => {
  const router = new Router({ logError() {} }).use(stamp).get("/bad", throws(new Error("x")))
    .get("/inner", () => "ok", { middleware: [() => Promise.reject(new Error("x"))] });
  const expected = {
    "/bad": 500,
    "/inner": 500,
    "/no": 404,
    "PUT /bad": 405,
    "/%": 400,
    "OPTIONS /bad": 204,
  };
  for (const [target, status] of Object.entries(expected)) {
    const answer = await ask(router, target);
    assert.deepEqual([answer.status, answer.headers.get("x-stamp")], [status, "1"]);
  }
});

test("a middleware that returns nothing is an error", async () => {
  const logged = [];
  const router = new Router({ logError: (error) => logged.push(error.message) })
    .use(async (_request, next) => void await next()).get("/", () => "ok");
  assert.equal(await statusOf(router, "/"), 500);
  assert.match(logged[0], /middleware returned nothing/);
  assert.throws(() => router.use("/path", stamp), /it is string, not a function/);
});

test("middleware reads the matched route's meta", async () => {
  const router = new Router().use((_request, _next, { meta }) => Response.json(meta))
    .post("/hook", () => {}, { meta: { csrfExempt: true } });
  assert.equal(await textOf(router, "POST /hook"), '{"csrfExempt":true}');
  assert.equal(await textOf(router, "/other"), "{}");
});

test("error handlers and returned generators run in the request's context", async () => {
  const storage = new AsyncLocalStorage();
  const router = new Router().use((_request, next, { query }) => storage.run(query.get("id"), next))
    .onError(404, () => storage.getStore())
    .get("/stream", async function* () {
      yield storage.getStore();
      yield storage.getStore();
    });
  assert.equal(await textOf(router, "/nope?id=a"), "a");
  assert.equal(await textOf(router, "/stream?id=b"), "bb");
});
