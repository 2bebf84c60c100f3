import assert from "node:assert/strict";
import { test } from "node:test";
import { Hono } from "hono";
import { context, contextMiddleware, requestId } from "@crax/context";
import { runtime } from "../support/runtime.js";

const withContext = contextMiddleware({ plugins: [requestId()] });

async function check(send) {
  const response = await send("/", {});
  assert.equal(await response.text(), response.headers.get("x-request-id"));
  const moved = await send("/moved", { redirect: "manual" });
  await moved.text();
  assert.deepEqual([moved.status, moved.headers.get("x-request-id").length], [302, 36]);
  const refused = await send("/", { headers: { "x-request-id": "1" } });
  assert.deepEqual([refused.status, await refused.text()], [
    400,
    "Cannot read header X-Request-ID: it is not a UUID",
  ]);
}

function handle(request) {
  if (request.url.endsWith("/moved")) return Response.redirect(new URL("/", request.url));
  return new Response(context.get("X-Request-ID"));
}

test("inside Hono", async () => {
  const app = new Hono();
  app.use(async (c, next) => {
    c.res = await withContext(c.req.raw, () => next().then(() => c.res));
  });
  app.get("*", (c) => handle(c.req.raw));
  await check((path, init) => app.request(path, init));
});

if (runtime === "deno") {
  test("under a bare Deno.serve", async () => {
    const server = Deno.serve(
      { port: 0, hostname: "127.0.0.1", onListen() {} },
      (request, info) => withContext(request, () => handle(request), info),
    );
    try {
      await check((path, init) => fetch(`http://127.0.0.1:${server.addr.port}${path}`, init));
    } finally {
      await server.shutdown();
    }
  });
}
