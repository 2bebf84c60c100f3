import assert from "node:assert/strict";
import { test } from "node:test";
import {
  context,
  ContextDoesNotExistError,
  ContextError,
  contextMiddleware,
  currentRequest,
  requestId,
  runWithContext,
} from "@crax/context";
import { Router } from "@crax/routing";

const get = (app, path = "/") => app.fetch(new Request("http://localhost" + path));

test("outside a request, everything but exists() throws", () => {
  assert.equal(context.exists(), false);
  const uses = [
    () => context.get("a"),
    () => context.set("a", 1),
    () => context.has("a"),
    () => context.delete("a"),
    () => context.data,
    () => context.copy(),
    () => [...context],
    currentRequest,
  ];
  for (const use of uses) assert.throws(use, ContextDoesNotExistError);
  assert.ok(new ContextDoesNotExistError("") instanceof ContextError);
});

test("the context behaves like a map", () => {
  runWithContext({ a: 1 }, () => {
    context.set("b", 2).update({ c: 3 });
    assert.deepEqual([...context], [["a", 1], ["b", 2], ["c", 3]]);
    assert.deepEqual([context.delete("a"), context.delete("a")], [true, false]);
    assert.deepEqual([[...context.keys()], [...context.values()]], [["b", "c"], [2, 3]]);
    assert.equal(context.size, 2);
    context.clear();
    assert.deepEqual(context.data, {});
  });
});

test("data is live, while a copy and the initial object are detached", () => {
  const initial = { a: 1 };
  runWithContext(initial, () => {
    context.copy().a = 2;
    assert.equal(context.get("a"), 1);
    context.data.a = 3;
    assert.equal(context.typed().get("a"), 3);
  });
  assert.deepEqual(initial, { a: 1 });
});

test("names from Object.prototype are ordinary keys", () => {
  runWithContext({}, () => {
    assert.equal(context.get("constructor"), undefined);
    context.set("__proto__", { admin: true });
    assert.equal(context.data.admin, undefined);
    assert.equal(JSON.stringify(context.copy()), '{"__proto__":{"admin":true}}');
  });
});

test("runWithContext nests, returns the result, and may carry a request", async () => {
  const request = new Request("http://localhost/");
  await runWithContext({ level: 1 }, async () => {
    assert.throws(currentRequest, ContextDoesNotExistError);
    const inner = await runWithContext({ level: 2 }, async () => {
      await null;
      assert.equal(currentRequest(), request);
      return context.get("level");
    }, { request });
    assert.deepEqual([inner, context.get("level")], [2, 1]);
  });
  assert.equal(context.exists(), false);
});

test("initial data is fresh for each request, from an object or a function", async () => {
  for (const initialData of [{ n: 1 }, () => ({ n: 1 }), () => Promise.resolve({ n: 1 })]) {
    const router = new Router().use(contextMiddleware({ initialData }))
      .get("/", () => context.set("n", context.get("n") + 1).copy());
    for (const _ of [1, 2]) assert.deepEqual(await (await get(router)).json(), { n: 2 });
  }
});

test("outer middleware sees what a handler sets, across a second context middleware", async () => {
  const inner = new Router().use(contextMiddleware({ plugins: [requestId()] }))
    .get("/", () => context.set("tenant", "north").get("X-Request-ID"));
  let before, after;
  const router = new Router()
    .use(contextMiddleware({ plugins: [requestId()] }), async (request, next) => {
      before = context.get("X-Request-ID");
      const response = await next(new Request(request));
      after = context.get("tenant");
      return response;
    }).mount("/inner", inner);
  const response = await get(router, "/inner");
  assert.equal(after, "north");
  assert.equal(await response.text(), before);
  assert.equal(response.headers.get("x-request-id"), before);
});

test("a request that a handler makes gets a context of its own", async () => {
  const router = new Router().use(contextMiddleware());
  router.get("/inner", () => context.set("inner", true).copy());
  router.get("/", async () => {
    context.set("outer", true);
    return [await (await get(router, "/inner")).json(), context.copy(), currentRequest().url];
  });
  assert.deepEqual(await (await get(router)).json(), [
    { inner: true },
    { outer: true },
    "http://localhost/",
  ]);
});
