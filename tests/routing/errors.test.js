import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { ask, Refusal, statusOf, textOf, throws } from "./ask.js";

function recording(options) {
  const logged = [];
  return { logged, router: new Router({ logError: (error) => logged.push(error), ...options }) };
}

test("an unhandled error is logged and reveals nothing", async () => {
  for (
    const thrown of [new Error("secret"), "secret", null, { status: 404 }, Object.create(null)]
  ) {
    const { router, logged } = recording();
    const { status, text } = await ask(router.get("/", throws(thrown)), "/");
    assert.deepEqual([status, text, logged], [500, "Internal Server Error", [thrown]]);
  }
});

test("debug shows the stack as plain text", async () => {
  const { router } = recording({ debug: true });
  const { text, headers } = await ask(router.get("/", throws(new Error("<b>"))), "/");
  assert.match(text, /Error: <b>[^]*errors\.test\.js/);
  assert.match(headers.get("content-type"), /^text\/plain/);
});

test("the default log has the path but not the query", async () => {
  const original = console.error;
  const lines = [];
  console.error = (...parts) => lines.push(parts.join(" "));
  try {
    await ask(new Router().get("/a", throws(new Error("boom"))), "/a?token=secret");
    await ask(new Router({ logError: throws(new Error("full")) }).get("/b", throws(1)), "/b");
  } finally {
    console.error = original;
  }
  assert.match(lines[0], /GET \/a Error: boom/);
  assert.doesNotMatch(lines[0], /secret/);
  assert.match(lines[1], /Cannot log error/);
});

test("a Response or a value with toResponse is the answer, thrown or returned", async () => {
  const { router, logged } = recording();
  router.get("/a", throws(new Refusal(403, { "x-why": "no" }))).get("/b", () => new Refusal(409))
    .get("/c", throws(new Response("tea", { status: 418 }))).onError(418, () => "unused");
  const { status, headers } = await ask(router, "/a");
  assert.deepEqual([status, headers.get("x-why")], [403, "no"]);
  assert.equal(await statusOf(router, "/b"), 409);
  assert.equal(await textOf(router, "/c"), "tea");
  assert.deepEqual(logged, []);
});

test("handlers are found by status, then by class up the prototype chain", async () => {
  class Special extends RangeError {}
  class Denied extends Refusal {}
  const { router, logged } = recording();
  router.onError(Error, () => "error").onError(RangeError, (error) => `range ${error.message}`)
    .onError(Refusal, () => "refusal").onError(403, () => "status");
  const cases = [
    [new Special("x"), 500, "range x"],
    [new TypeError(), 500, "error"],
    [new Denied(403), 403, "status"],
    [new Denied(409), 409, "refusal"],
  ];
  for (const [index, [error, status, text]] of cases.entries()) {
    const answer = await ask(router.get(`/${index}`, throws(error)), `/${index}`);
    assert.deepEqual([answer.status, answer.text], [status, text]);
  }
  assert.equal(await textOf(router, "/nope"), "Not Found");
  assert.deepEqual(logged, []);
});

test("the 500 handler gets what no class handler took, which is still logged", async () => {
  const { router, logged } = recording();
  const api = new Router().onError(500, (error) => ({ failed: error.name }))
    .get("/a", throws(new TypeError())).get("/b", throws(new RangeError()));
  router.mount("/api", api).onError(
    RangeError,
    (_e, _r, { respond }) => respond("range", { status: 400 }),
  );
  assert.equal(await textOf(router, "/api/a"), '{"failed":"TypeError"}');
  assert.equal(await statusOf(router, "/api/b"), 400);
  assert.equal(logged.length, 1);
});

test("a custom page keeps the headers that its status calls for", async () => {
  const router = new Router().get("/a", throws(new Refusal(401, { "www-authenticate": "Bearer" })))
    .onError(401, () => ({})).onError(405, () => "no");
  const { headers } = await ask(router, "/a");
  assert.equal(headers.get("www-authenticate"), "Bearer");
  assert.match(headers.get("content-type"), /json/);
  assert.equal((await ask(router, "PUT /a")).headers.get("allow"), "GET, HEAD, OPTIONS");
});

test("a fetch application as an error page is asked with GET and gets the status", async () => {
  const router = new Router().onError(404, { fetch: (request) => new Response(request.method) });
  const { status, text } = await ask(router, "POST /nope", { body: "x" });
  assert.deepEqual([status, text], [404, "GET"]);
});

test("an error handler that fails gives a logged 500, and one may throw a redirect", async () => {
  const { router, logged } = recording();
  router.onError(404, throws(new Error("second"))).onError(405, throws(new Refusal(303))).get(
    "/a",
    () => {},
  );
  assert.equal(await statusOf(router, "/nope"), 500);
  assert.equal(await statusOf(router, "PUT /a"), 303);
  assert.deepEqual(logged.map((error) => error.message), ["second"]);
});

test("a wrong error handler is refused at registration", () => {
  assert.throws(() => new Router().onError("404", () => {}), /not an error status or a class/);
  assert.throws(() => new Router().onError(404), /not a function/);
});
