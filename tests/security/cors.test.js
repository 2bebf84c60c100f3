import assert from "node:assert/strict";
import { test } from "node:test";
import { contextMiddleware, requestId } from "@crax/context";
import { Router } from "@crax/routing";
import { cors } from "@crax/security";
import { send } from "./visitor.js";

const origin = "https://app.example";
const app = (options) =>
  new Router({ logError() {} }).use(cors(options)).get(
    "/",
    () => new Response("", { headers: { vary: "Accept" } }),
  );
const granted = async (options, origin) =>
  (await send(app(options), "/", { headers: { origin } })).headers.get(
    "access-control-allow-origin",
  );
const corsHeaders = ({ headers }) =>
  Object.fromEntries(
    [...headers].filter(([name]) => name.startsWith("access-control-")).map((
      [name, value],
    ) => [name.slice(15), value]),
  );
const preflight = (options, method, names = "") =>
  send(app(options), "/", {
    method: "OPTIONS",
    headers: {
      origin,
      "access-control-request-method": method,
      "access-control-request-headers": names,
    },
  });

test("by default any origin may read, without credentials", async () => {
  assert.deepEqual(corsHeaders(await send(app(), "/", { headers: { origin } })), {
    "allow-origin": "*",
  });
  assert.deepEqual(corsHeaders(await preflight(undefined, "PUT", "Authorization")), {
    "allow-origin": "*",
    "allow-headers": "authorization",
    "max-age": "600",
    "allow-methods": "GET, POST, PUT, PATCH, DELETE, HEAD, OPTIONS, TRACE",
  });
});

test("a name, a pattern or a test must match the whole origin", async () => {
  for (
    const allowOrigins of [
      ["HTTPS://App.example:443/"],
      [/https:\/\/\w+\.example/g],
      (each) => each === origin,
    ]
  ) {
    assert.equal(await granted({ allowOrigins }, origin), origin);
    for (const other of [origin + ".other.test", "http://app.example", origin + ":8443", "null"]) {
      assert.equal(await granted({ allowOrigins }, other), null);
    }
  }
  assert.equal(await granted({ allowOrigins: () => Promise.resolve(false) }, origin), null);
  assert.equal(await granted({ allowOrigins: [] }, origin), null);
});

test("every option shows, and a refused preflight names the cause", async () => {
  const options = {
    allowOrigins: [origin],
    allowMethods: ["get", "put"],
    allowHeaders: ["X-A"],
    exposeHeaders: ["X-B"],
    allowCredentials: true,
    maxAge: 0,
  };
  const common = { "allow-origin": origin, "allow-credentials": "true" };
  assert.deepEqual(corsHeaders(await send(app(options), "/", { headers: { origin } })), {
    ...common,
    "expose-headers": "X-B",
  });
  assert.deepEqual(corsHeaders(await preflight(options, "PUT", "x-a,content-type")), {
    ...common,
    "allow-methods": "GET, PUT",
    "allow-headers": "x-a, content-type",
    "max-age": "0",
  });
  const refusals = [[await preflight(options, "DELETE"), /method DELETE/], [
    await preflight(options, "PUT", "x-c"),
    /header x-c/,
  ], [await preflight({ allowOrigins: [] }, "PUT"), /origin https/]];
  for (const [response, reason] of refusals) {
    assert.deepEqual([response.status, corsHeaders(response)], [403, {}]);
    assert.match(await response.text(), reason);
  }
});

test("Origin is appended to Vary, whoever asks; a plain OPTIONS reaches the router", async () => {
  for (const headers of [{}, { origin }, { origin: "https://other.example" }]) {
    assert.equal(
      (await send(app({ allowOrigins: [origin] }), "/", { headers })).headers.get("vary"),
      "Accept, Origin",
    );
  }
  assert.match(
    (await send(app(), "/", { method: "OPTIONS", headers: { origin } })).headers.get("allow"),
    /GET/,
  );
});

test("an unhandled error carries the CORS headers and the request id", async () => {
  const router = app().use(contextMiddleware({ plugins: [requestId()] })).get(
    "/fault",
    () => JSON.parse(""),
  );
  const { status, headers } = await send(router, "/fault", { headers: { origin } });
  assert.deepEqual([
    status,
    headers.get("access-control-allow-origin"),
    headers.get("x-request-id").length,
  ], [500, "*", 36]);
});

test("any origin with credentials is refused at start-up, however it is spelt", () => {
  for (
    const allowOrigins of [undefined, "*", ["*"], [/.*/], [/https:\/\/.+/], ["null"], () => true]
  ) {
    assert.throws(
      () => cors({ allowOrigins, allowCredentials: true }),
      /allowCredentials with any origin/,
    );
  }
  const wrong = [
    { origin },
    { allowOrigins: origin },
    { allowOrigins: ["app.example"] },
    { allowOrigins: ["https://*.example"] },
    { allowOrigins: [origin + "/a"] },
    { allowHeaders: "X-A" },
    { maxAge: -1 },
  ];
  for (const options of wrong) assert.throws(() => cors(options), /Cannot set up cors/);
});
