import assert from "node:assert/strict";
import { test } from "node:test";
import { bind, boundMiddleware, dependency, endpoint, requestScope } from "@crax/endpoints";
import * as v from "valibot";
import { z } from "zod";
import { get, postJson, quietRouter } from "./support.js";

const from = (name) => get("/", { "x-visitor": name });

test("a shared reply keeps nothing that a converter or a middleware adds", async () => {
  class Receipt {}
  let shared;
  const router = quietRouter()
    .convert(Receipt, (_, init) => {
      (init.headers ??= new Headers()).append("x-seen", "converter");
      return new Response(null, init);
    })
    .use(async (_request, next) => {
      const response = await next();
      response.headers.append("x-seen", "middleware");
      return response;
    })
    .get("/", endpoint({ status: 201 }, () => new Receipt()))
    .get(
      "/reply",
      endpoint({}, ({ reply }) => shared ??= reply(201, new Receipt(), { headers: new Headers() })),
    );
  for (const path of ["/", "/", "/reply", "/reply"]) {
    assert.equal((await router.fetch(get(path))).headers.get("x-seen"), "converter, middleware");
  }
});

test("a state that a host gives to every request shares no dependency's value", async () => {
  const visitor = dependency(({ request }) => request.headers.get("x-visitor"));
  const guard = boundMiddleware({ deps: { visitor } });
  const handler = endpoint({ deps: { visitor } }, ({ deps }) => deps.visitor);
  const host = { state: {} };
  for (const name of ["first", "second"]) {
    const request = from(name);
    assert.equal(await (await guard(request, () => handler(request, host), host)).text(), name);
    const { deps } = await bind({ request: from(name), info: host }, { deps: { visitor } });
    assert.equal(deps.visitor, name);
  }
});

test("outside a router, a replaced request still has the values of the first", async () => {
  let runs = 0;
  const deps = { count: dependency(() => ++runs) };
  const guard = boundMiddleware({ deps }, ({ request }, next) => next(new Request(request)));
  assert.equal(await (await guard(get(), endpoint({ deps }, ({ deps }) => deps.count))).json(), 1);
});

test("one Request that stands in for many shares no dependency's value", async () => {
  const rewritten = get();
  const visitor = dependency(({ state }) => state.visitor);
  for (const outer of [[], [requestScope()]]) {
    const router = quietRouter().use(...outer, (request, next, { state }) => {
      state.visitor = request.headers.get("x-visitor");
      return next(rewritten);
    }).get("/", endpoint({ deps: { visitor } }, ({ deps }) => deps.visitor));
    const names = ["first", "second", "third"];
    const ask = async (name) => await (await router.fetch(from(name))).text();
    assert.deepEqual(await Promise.all(names.map(ask)), names);
  }
});

test("what a handler does to a default does not reach the next request", async () => {
  const empty = () => ({ tags: [] });
  const zodFilter = z.object({ tags: z.array(z.string()) });
  const valibotFilter = v.object({ tags: v.array(v.string()) });
  const constant = empty();
  const schemas = [
    z.object({ filter: zodFilter.default(empty()) }),
    z.object({ filter: zodFilter.default(() => constant) }),
    z.object({ filter: zodFilter.catch(empty()) }),
    z.lazy(() => z.object({ filter: z.unknown().prefault(empty()) })),
    v.object({ filter: v.optional(v.unknown(), empty()) }),
    v.object({ filter: v.fallback(valibotFilter, empty()) }),
  ];
  for (const [index, schema] of schemas.entries()) {
    for (const part of ["query", "body"]) {
      const handler = endpoint({ [part]: schema }, (input) => input[part].filter.tags.push("mine"));
      for (const _ of [1, 2]) {
        assert.equal(await (await handler(postJson({}))).json(), 1, `${part} ${index}`);
      }
    }
  }
});
