import assert from "node:assert/strict";
import { test } from "node:test";
import { route, Router } from "@crax/routing";
import { ask, echoParams, paramsOf, statusOf, textOf } from "./ask.js";

const only = (path) => new Router().get(path, echoParams);

test("the three ways to write a parameter mean the same", async () => {
  for (const pattern of ["/c/{id}/{n:int}", "/c/<id>/<n:int>/", "/c/:id/:n:int"]) {
    assert.deepEqual(await paramsOf(only(pattern), "/c/x/10"), { id: "x", n: 10 });
  }
  assert.deepEqual(await paramsOf(only("/things:batch"), "/things:batch"), {});
});

test("typed values are converted, and never to a nearby value", async () => {
  const uuid = "123e4567-e89b-12d3-a456-426614174000";
  const cases = {
    int: [["9007199254740991", 9007199254740991], ["007", 7], "9007199254740993", "-1", "1e3", "٣"],
    decimal: [["0.10000000000000000001", "0.10000000000000000001"], ["5", "5"], "1.", ".5", "1,5"],
    uuid: [[uuid.toUpperCase(), uuid], uuid.slice(1), uuid + "%0A"],
    date: [["2024-02-29", "2024-02-29T00:00:00.000Z"], "2026-02-30", "2026-13-01", "2026-1-1"],
    any: [["a/b/c", "a/b/c"], ["", ""]],
    str: [["a.b", "a.b"], "a/b", ""],
  };
  for (const [type, inputs] of Object.entries(cases)) {
    for (const input of inputs) {
      const [text, expected] = Array.isArray(input) ? [input[0], { v: input[1] }] : [input, 404];
      assert.deepEqual(await paramsOf(only(`/x/{v:${type}}`), `/x/${text}`), expected, text);
    }
  }
});

test("a path is split first and decoded once", async () => {
  const router = only("/tags/{tag}").get("/café/a b", () => "literal").get("/a%2Fb", () => "one");
  assert.deepEqual(await paramsOf(router, "/tags/ci%2Fcd"), { tag: "ci/cd" });
  assert.deepEqual(await paramsOf(router, "/tags/a%252Fb"), { tag: "a%2Fb" });
  assert.deepEqual(await paramsOf(router, "/tags/café?x=%"), { tag: "café" });
  assert.deepEqual(await paramsOf(router, "/t%61gs/x#y/z"), { tag: "x" });
  assert.equal(await textOf(router, "/café/a%20b"), "literal");
  assert.equal(await textOf(router, "/a%2fb"), "one");
  assert.equal(await statusOf(router, "/a/b"), 404);
});

test("broken percent-encoding is a 400", async () => {
  for (const path of ["/static/50%.png", "/static/%C3", "/nowhere/%zz"]) {
    const { status, text } = await ask(only("/static/{file}"), path);
    assert.equal(status, 400);
    assert.match(text, /percent-encoding/);
  }
});

test("dot segments that a server left in are resolved before matching", async () => {
  const router = only("/files/{rest:any}").get("/admin", () => "admin");
  for (const path of ["/files/../admin", "/files/%2e%2e/admin", "/files\\..\\admin"]) {
    const response = await router.fetch({ method: "GET", url: "http://localhost" + path });
    assert.equal(await response.text(), "admin");
  }
});

test("a trailing slash is optional, mounted or not", async () => {
  const notes = () => new Router().get("/notes", () => "a").get("/n/{id}/", () => "b");
  const site = notes().mount("/api/", notes().get("/", () => "c"));
  for (const end of ["", "/"]) {
    for (const prefix of ["", "/api"]) {
      assert.equal(await textOf(site, `${prefix}/notes${end}`), "a");
      assert.equal(await textOf(site, `${prefix}/n/1${end}`), "b");
    }
    assert.equal(await textOf(site, `/api${end}`), "c");
  }
  assert.equal(await statusOf(site, "/notes//"), 404);
});

test("precedence is literal, mixed, typed, str, any, whatever the order", async () => {
  const router = new Router();
  for (const end of ["{v:any}", "{v}", "{v:decimal}", "{v}.5", "7"]) {
    router.get(`/p/${end}`, () => end);
  }
  const answers = await Promise.all(
    ["7", "1.5", "8", "x", "x/y"].map((v) => textOf(router, "/p/" + v)),
  );
  assert.deepEqual(answers, ["7", "{v}.5", "{v:decimal}", "{v}", "{v:any}"]);
});

test("matching backtracks by path and by method", async () => {
  const router = new Router().get("/u/new/form", () => "form").get("/u/new", () => "new")
    .get("/u/{name}/posts", echoParams).post("/u/{name}", echoParams);
  assert.deepEqual(await paramsOf(router, "/u/new/posts"), { name: "new" });
  assert.deepEqual(await paramsOf(router, "POST /u/new"), { name: "new" });
});

test("text and parameters can share a segment", async () => {
  assert.deepEqual(await paramsOf(only("/{name}.{ext}"), "/a.tar.gz"), {
    name: "a",
    ext: "tar.gz",
  });
  assert.deepEqual(await paramsOf(only("/v{n:int}/@{user}"), "/v2/@me"), { n: 2, user: "me" });
  assert.deepEqual(await paramsOf(only("/{day:date}-{slug}.html"), "/2026-01-02-a-b.html"), {
    day: "2026-01-02T00:00:00.000Z",
    slug: "a-b",
  });
  assert.equal(await paramsOf(only("/{a}.json"), "/.json"), 404);
  assert.equal(await paramsOf(only("/{a}-{b}-{c}-{d}.x"), "/" + "-".repeat(8000)), 404);
});

test("any may stand in the middle", async () => {
  const router = only("/f/{path:any}").get("/f/{file:any}/edit", echoParams);
  assert.deepEqual(await paramsOf(router, "/f/a/edit/b/edit"), { file: "a/edit/b" });
  assert.deepEqual(await paramsOf(router, "/f/a/b"), { path: "a/b" });
});

test("a user's converter parses, formats and describes", async () => {
  const router = new Router().paramType("hex", {
    parse: (text) => /^[\da-f]+$/.test(text) ? parseInt(text, 16) : undefined,
    format: (value) => value.toString(16),
    schema: { type: "string", pattern: "^[0-9a-f]+$" },
  }).get("/colour/{rgb:hex}", echoParams, { name: "colour" });
  assert.deepEqual(await paramsOf(router, "/colour/ff"), { rgb: 255 });
  assert.equal(await paramsOf(router, "/colour/zz"), 404);
  assert.equal(router.url("colour", { rgb: 255 }), "/colour/ff");
  assert.equal(router.routes[0].params[0].schema.pattern, "^[0-9a-f]+$");
  assert.throws(() => router.paramType("int", { parse: Number }), /already registered/);
});

test("a converter that throws gives a logged 500", async () => {
  const logged = [];
  const router = new Router({ logError: (error) => logged.push(error.name) })
    .paramType("big", { parse: BigInt }).get("/{n:big}", () => "ok");
  assert.equal(await statusOf(router, "/x"), 500);
  assert.deepEqual(logged, ["SyntaxError"]);
});

test("regular expressions give named and optional groups", async () => {
  const router = new Router().get(
    /^\/cabinet\/(?<user>\w{1,30})\/(?:(?<tab>\w+))?$/g,
    (_request, { params }) => [params.user, params.tab ?? "none"],
  ).get(/\/tag\/(?<tag>[^/]+)/, echoParams);
  for (let round = 0; round < 2; round++) {
    assert.deepEqual(await paramsOf(router, "/cabinet/me/posts"), ["me", "posts"]);
  }
  assert.deepEqual(await paramsOf(router, "/cabinet/me"), ["me", "none"]);
  assert.deepEqual(await paramsOf(router, "/tag/é%2F%252F"), { tag: "é/%2F" });
  assert.equal(await paramsOf(router, "/x/tag/a"), 404);
});

test("regular expressions come last, in order", async () => {
  const router = new Router().get(/^\/c\/(?<a>\w+)$/, () => "first").get(
    /^\/c\/.+$/,
    () => "second",
  )
    .get("/c/settings", () => "literal").get("/c/{n:int}", () => "typed");
  const answers = await Promise.all(
    ["settings", "1", "x", "-"].map((v) => textOf(router, "/c/" + v)),
  );
  assert.deepEqual(answers, ["literal", "typed", "first", "second"]);
});

test("one handler serves several URLs, and a masquerade all below it", async () => {
  const router = new Router().route(
    ["/", "/c/{id:int}", { path: "/docs/", masquerade: true }],
    echoParams,
  );
  assert.deepEqual(await paramsOf(router, "/"), {});
  assert.deepEqual(await paramsOf(router, "/c/1"), { id: 1 });
  assert.deepEqual(await paramsOf(router, "/docs"), { path: "" });
  assert.deepEqual(await paramsOf(router, "/docs/a/b.html"), { path: "a/b.html" });
  assert.equal(await paramsOf(router, "/docsx"), 404);
});

test("routes can be given as a table", async () => {
  const router = new Router({
    routes: [
      { path: "/", handler: () => "home", name: "home" },
      route("/c/{id:int}", echoParams, { methods: ["post"] }),
    ],
  });
  assert.equal(await textOf(router, router.url("home")), "home");
  assert.deepEqual(await paramsOf(router, "POST /c/1"), { id: 1 });
  assert.equal(await statusOf(router, "/c/1"), 405);
  assert.throws(() => new Router([]), /routes: \[/);
});

test("a malformed pattern fails at registration, naming the cause", () => {
  const cases = {
    "a": /does not start with/,
    "/{id": /stray "{"/,
    "/id>": /stray ">"/,
    "/{id:integer}": /"integer" is not one of str/,
    "/{}": /not a parameter name/,
    "/{__proto__}": /not a parameter name/,
    "/:id?": /not a parameter name/,
    "/{a}{b}": /no text between/,
    "/{a}/{a}": /two parameters named "a"/,
    "/{a:any}/{b:any}": /two "any"/,
    "/x{a:any}": /whole segment/,
    "/static/*": /write {rest:any}/,
    "/a?b=1": /stray "\?"/,
    "/a//b": /segment ""/,
    "/a/../b": /segment "\.\."/,
    "/50%": /write %25/,
  };
  for (const [pattern, cause] of Object.entries(cases)) assert.throws(() => only(pattern), cause);
  assert.throws(() => only([]), /empty/);
  assert.throws(() => only({ path: /a/, masquerade: true }), /needs a pattern/);
  assert.throws(() => new Router().get("/", undefined), /not a function/);
  assert.throws(() => new Router().route("/", echoParams, { methods: [] }), /no methods/);
  assert.throws(() => new Router().route("/", echoParams, { methods: ["A B"] }), /not a method/);
});

test("a duplicate route or name fails and leaves nothing behind", async () => {
  const router = new Router().get("/a/{x}", echoParams, { name: "a" }).get(/^\/r$/, echoParams);
  assert.throws(() => router.get("/a/:y/", echoParams), /GET \/a\/{x} is already registered/);
  assert.throws(() => router.get(/^\/r$/, echoParams), /already registered/);
  assert.throws(() => router.get("/b", echoParams, { name: "a" }), /"a" belongs to \/a\/{x}/);
  assert.throws(() => router.get(["/c", "/a/{z}"], echoParams, { name: "c" }), /already/);
  assert.equal(await statusOf(router, "/c"), 404);
  assert.throws(() => router.url("c"), /no route has this name/);
  assert.equal(router.routes.length, 2);
});

test("a guard that is misplaced or under a misspelt name fails at registration", () => {
  const guard = () => new Response(null, { status: 403 });
  const ways = [
    (options) => new Router().get("/", echoParams, options),
    (options) => new Router().route("/", echoParams, options),
    (options) => new Router().mount("/a", new Router(), options),
    (options) => route("/", echoParams, options),
  ];
  for (const add of ways) {
    assert.throws(() => add(guard), /a function stands for its options/);
    assert.throws(() => add([guard]), /a list stands for its options/);
    assert.throws(() => add({ middlewares: [guard] }), /"middlewares" is not one of its options/);
  }
  assert.throws(() => new Router({ middlewares: [guard] }), /Cannot make router: "middlewares"/);
  const row = { path: "/", handler: echoParams, use: [guard] };
  assert.throws(() => new Router({ routes: [row] }), /"use" is not one of its options/);
});

test("literals with the same hash stay apart", async () => {
  // Under the matcher's hash these three are equal.
  const router = new Router();
  for (const name of ["AaAa", "BBBB"]) {
    router.get(`/${name}`, () => name).get(`/${name}/{id}`, () => name);
  }
  for (const rest of ["", "/7"]) {
    for (const name of ["AaAa", "BBBB"]) {
      assert.equal((await ask(router, `/${name}${rest}`)).text, name);
    }
    assert.equal((await ask(router, `/AaBB${rest}`)).status, 404);
  }
});
