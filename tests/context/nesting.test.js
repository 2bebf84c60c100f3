import assert from "node:assert/strict";
import { test } from "node:test";
import { context, contextMiddleware, requestId } from "@crax/context";
import { Router } from "@crax/routing";

const SENT = "0b9c6f0e-5d1a-4c57-9a3e-2f6d8c1b7a44";

/** The request's id before the mounted router, inside it, and in the response. */
async function idsFor({ outer, inner, sent }) {
  const ids = [];
  const note = (_, next) => (ids.push(context.get("X-Request-ID")), next());
  const routerWith = (options) =>
    new Router().use(contextMiddleware({ plugins: [requestId(options)] }), note);
  const router = routerWith(outer).mount("/api", routerWith(inner).get("/items", () => {}));
  const headers = sent ? { "x-request-id": sent } : {};
  const response = await router.fetch(new Request("http://localhost/api/items", { headers }));
  return { status: response.status, ids: [...ids, response.headers.get("x-request-id")] };
}

test("a mounted router keeps the id that the outer one made", async () => {
  for (const inner of [{}, { forceNew: true }]) {
    for (const sent of [undefined, SENT, "not-a-uuid"]) {
      const { status, ids } = await idsFor({ outer: { forceNew: true }, inner, sent });
      assert.equal(status, 204);
      assert.notEqual(ids[0], sent);
      assert.deepEqual(ids, [ids[0], ids[0], ids[0]]);
    }
  }
});

test("a mounted router judges a client's id by its own options", async () => {
  assert.deepEqual((await idsFor({ sent: SENT })).ids, [SENT, SENT, SENT]);
  assert.notEqual((await idsFor({ inner: { forceNew: true }, sent: SENT })).ids[1], SENT);
  assert.equal((await idsFor({ outer: { validate: false }, sent: "not-a-uuid" })).status, 400);
});
