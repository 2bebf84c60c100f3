import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";

/** Whether the router passes on a server's light request, or asks for the standard one. */
async function staysLight(router, path = "/") {
  const standard = new Request("http://localhost" + path);
  let asked = false;
  const { url, method, headers } = standard;
  await router.fetch({ url, method, headers, toStandard: () => (asked = true, standard) });
  return !asked;
}

// From text, because a runtime may rewrite the source of the functions in this file.
const handlerFrom = (source) => new Function("use", `return ${source}`)(() => {});

test("a handler that only uses the request's members gets the light one", async () => {
  for (
    const source of [
      "() => 1",
      "(request, { params }) => params",
      "async request => request.url + request?.method",
      "function named(req) { return req\n  .headers.get('a') }",
      "async function* ($r) { yield $r.url }",
      "({ url }) => url",
      "(request) => request.method === 'GET'",
    ]
  ) assert.equal(await staysLight(new Router().get("/", handlerFrom(source))), true, source);
});

test("a handler that might pass the request on gets the standard one", async () => {
  for (
    const source of [
      "(request) => use(request)",
      "(request) => use({ request })",
      "(request) => use({ ...request })",
      "(request) => use(`${request}`)",
      "(request) => use(request ?.5 : 1)",
      "(request, info = use(request)) => 1",
      "(request) => use(request.valueOf())",
      "(request) => { request.tenant = 1 }",
      "(request) => { request.url_ ??= 1 }",
      "(request) => { request.json = () => 1 }",
      "(...all) => use(all)",
      "(request = 1) => use(request)",
      "(/* first */ request) => use(request)",
      "(réq) => use(réq)",
      "function () { use(arguments[0]) }",
      "(request) => use(eval('req' + 'uest'))",
      "((request) => use(request)).bind(null)",
      "({ handle(request) { use(request) } }).handle",
      "({ fetch: () => 1 })",
    ]
  ) assert.equal(await staysLight(new Router().get("/", handlerFrom(source))), false, source);
});

test("one middleware in doubt decides for the chain, unless it is marked", async () => {
  const passOn = () => (request, next) => next(request);
  const routerWith = (middleware) => new Router().use(middleware).get("/", () => 1);
  assert.equal(await staysLight(routerWith(passOn())), false);
  assert.equal(await staysLight(routerWith(Object.assign(passOn(), { lightRequest: true }))), true);
});

test("error handlers and mounted applications get the standard request", async () => {
  assert.equal(
    await staysLight(new Router().get("/", () => Promise.reject(new Response()))),
    false,
  );
  assert.equal(await staysLight(new Router().mount("/a", () => 1), "/a/b"), false);
});

test("a subclass that overrides fetch does not claim to take light requests", () => {
  class Own extends Router {
    fetch(request) {
      return super.fetch(new Request(request));
    }
  }
  assert.deepEqual([new Router().fetch.lightRequest, new Own().fetch.lightRequest], [true, false]);
});
