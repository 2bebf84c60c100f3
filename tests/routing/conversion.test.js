import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { ask, textOf } from "./ask.js";

const answerTo = (value, router = new Router()) => ask(router.get("/", () => value), "/");
const bytes = new TextEncoder().encode("hi");

test("returned values get a body and a type", async () => {
  const cases = [
    ["<b>é", "text/plain", "<b>é"],
    ["", "text/plain", ""],
    [{ a: 1 }, "application/json", '{"a":1}'],
    [["body", 404], "application/json", '["body",404]'],
    [Object.create(null), "application/json", "{}"],
    [null, "application/json", "null"],
    [0, "application/json", "0"],
    [false, "application/json", "false"],
    [bytes, "application/octet-stream", "hi"],
    [bytes.buffer, "application/octet-stream", "hi"],
    [new Blob(["a,b"], { type: "text/csv" }), "text/csv", "a,b"],
    [new Blob(["hi"]).stream(), "application/octet-stream", "hi"],
    [
      (function* () {
        yield* ["a", bytes];
      })(),
      "application/octet-stream",
      "ahi",
    ],
    [{ then: (resolve) => resolve("later") }, "text/plain", "later"],
  ];
  for (const [value, type, body] of cases) {
    const { status, headers, text } = await answerTo(value);
    assert.deepEqual([status, headers.get("content-type").split(";")[0], text], [200, type, body]);
  }
});

test("nothing is a 204, and a URL redirects", async () => {
  assert.equal((await answerTo(undefined)).status, 204);
  const { status, headers } = await answerTo(new URL("http://localhost/x?y"));
  assert.deepEqual([status, headers.get("location")], [307, "http://localhost/x?y"]);
});

test("a value that JSON would lose is a logged error", async () => {
  const logged = [];
  for (const value of [new Map([[1, 2]]), new Set([1]), () => {}, new Error("returned")]) {
    const router = new Router({ logError: (error) => logged.push(error.message) });
    assert.equal((await answerTo(value, router)).status, 500);
  }
  assert.match(logged[0], /add router\.convert\(Map/);
  assert.equal(logged[3], "returned");
});

test("respond takes a status and headers, and sends no body with 204 or 304", async () => {
  const router = new Router().get(
    "/{status:int}",
    (_request, { params, respond }) =>
      respond({ a: 1 }, {
        status: params.status,
        headers: { "content-type": "application/x+json" },
      }),
  );
  const { status, headers } = await ask(router, "/404");
  assert.deepEqual([status, headers.get("content-type")], [404, "application/x+json"]);
  for (const empty of [204, 304]) {
    const answer = await ask(router, `/${empty}`);
    assert.deepEqual([answer.status, answer.text], [empty, ""]);
  }
});

test("users add conversions, which cover subclasses and mounted routers", async () => {
  class Problem {}
  class Missing extends Problem {}
  const api = new Router().get("/a", () => new Missing())
    .get("/b", (_request, { respond }) => respond(new Missing(), { status: 404 }));
  const site = new Router().mount("/api", api);
  assert.equal(await textOf(site, "/api/a"), "{}");
  site.convert(Problem, (_problem, init) => new Response("problem", { status: 400, ...init }));
  assert.deepEqual([(await ask(site, "/api/a")).status, (await ask(site, "/api/b")).status], [
    400,
    404,
  ]);
  api.convert(Problem, () => new Response("nearest"));
  assert.equal(await textOf(site, "/api/a"), "nearest");
});

test("users override the built-in conversions", async () => {
  const custom = () =>
    new Router().convert(Object, (data) => Response.json({ data }))
      .convert(String, (text) => new Response(text.toUpperCase()))
      .convert(Symbol.asyncIterator, () => new Response("events"));
  assert.equal((await answerTo([1], custom())).text, '{"data":[1]}');
  assert.equal((await answerTo("a", custom())).text, "A");
  assert.equal((await answerTo((async function* () {})(), custom())).text, "events");
  assert.equal((await answerTo(bytes, custom())).text, "hi");
});

test("a returned generator waits for the reader and is closed once", async () => {
  const seen = [];
  const router = new Router().get("/", async function* () {
    try {
      for (let index = 0;; index++) yield (seen.push(index), "x");
    } finally {
      seen.push("closed");
    }
  });
  const reader = router.fetch(new Request("http://localhost/")).body.getReader();
  await reader.read();
  await reader.cancel();
  assert.deepEqual(seen, [0, "closed"]);
});

test("a chunk that is not text or bytes breaks the body", async () => {
  const router = new Router().get("/", async function* () {
    yield 1;
  });
  await assert.rejects(textOf(router, "/"), /it is number, not text or bytes/);
});

test("iterators, forms, headers and the query are not sent as an empty object", async () => {
  for (
    const [handler, reason] of [
      [() => new Map([[1, 2]]).values(), /iterator: spread it/],
      [() => new FormData(), /convert\(FormData/],
      [() => new URLSearchParams("a=1"), /convert\(URLSearchParams/],
      [(request) => request.headers, /convert\(Headers/],
      [(_request, { query }) => query, /Object\.fromEntries/],
    ]
  ) {
    let logged;
    const router = new Router({ logError: (error) => logged = error }).get("/", handler);
    assert.equal((await ask(router, "/?a=1")).status, 500);
    assert.match(logged.message, reason);
  }
});
