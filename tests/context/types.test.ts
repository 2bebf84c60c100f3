import assert from "node:assert/strict";
import { test } from "node:test";
import {
  accessLog,
  context,
  contextMiddleware,
  type ContextPlugin,
  requestId,
  runWithContext,
} from "@crax/context";
import { Router } from "@crax/routing";

test("built-in keys and the user's own are typed", () => {
  const own = context.typed<{ tenant: { id: number } }>();
  runWithContext({ "X-Request-ID": "r" }, () => {
    const id: string | undefined = context.get("X-Request-ID");
    const tenant: number | undefined = own.set("tenant", { id: 1 }).get("tenant")?.id;
    assert.deepEqual([id, tenant], ["r", 1]);
    context.set("anything", 1);
    // @ts-expect-error: not a tenant
    own.set("tenant", "north");
    // @ts-expect-error: not a key
    own.get("tennant");
    // @ts-expect-error: an id is text
    context.set("X-Request-ID", 1);
  });
});

test("the middleware fits a router with typed state", async () => {
  const length: ContextPlugin<number> = {
    key: "length",
    processRequest: (request) => request.url.length,
    enrichResponse: (response, value) => response.headers.set("x-length", value.toFixed()),
  };
  const router = new Router<{ count: number }>().use(
    accessLog({ write() {} }),
    contextMiddleware({ plugins: [requestId(), length] }),
  );
  const response = await router.fetch(new Request("http://localhost/"));
  assert.equal(response.headers.get("x-length"), "17");
});
