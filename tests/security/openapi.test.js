import assert from "node:assert/strict";
import { test } from "node:test";
import { Validator } from "@seriousme/openapi-schema-validator";
import { endpoint, openapi } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { apiKeyAuth, basicAuth, bearerAuth, rateLimit, staffOnly, tokenAuth } from "@crax/security";
import { send } from "./visitor.js";

const member = tokenAuth("Token").verify((token) => token === "t" && "reader");
const needing = (deps) => endpoint({ deps }, (input) => ({ ...input.deps }));
const router = new Router()
  .get("/bearer", needing({ token: bearerAuth }))
  .get("/basic", needing({ credentials: basicAuth }))
  .get("/keys", needing({ one: apiKeyAuth("X-API-Key"), two: apiKeyAuth("key", { in: "query" }) }))
  .get("/feed", needing({ member: member.optional }))
  .get("/guarded", needing({}), {
    middleware: [rateLimit({ limit: 9, window: 9 }), member.guard, staffOnly()],
  });
router.mount("/docs", openapi(router, { info: { title: "Sample", version: "1" } }));

test("schemes work as dependencies", async () => {
  const json = async (path, headers) => await (await send(router, path, { headers })).json();
  assert.deepEqual(await json("/bearer", { authorization: "bearer t" }), { token: "t" });
  assert.deepEqual(await json("/keys?key=2", { "x-api-key": "1" }), { one: "1", two: "2" });
  assert.deepEqual(await json("/feed"), { member: null });
  assert.deepEqual(await json("/feed", { authorization: "Token t" }), { member: "reader" });
  const { status, headers } = await send(router, "/bearer");
  assert.deepEqual([status, headers.get("www-authenticate")], [401, "Bearer"]);
});

test("schemes, guards and limits are in a valid OpenAPI document", async () => {
  const document = await (await send(router, "/docs/openapi.json")).json();
  assert.deepEqual(await new Validator().validate(structuredClone(document)), { valid: true });
  const operation = (path) => document.paths[path].get;
  assert.deepEqual(document.components.securitySchemes.BearerAuth, {
    type: "http",
    scheme: "bearer",
  });
  assert.deepEqual(operation("/basic").security, [{ BasicAuth: [] }]);
  assert.deepEqual(operation("/keys").security, [{
    "ApiKeyAuth.header.X-API-Key": [],
    "ApiKeyAuth.query.key": [],
  }]);
  assert.deepEqual(operation("/feed").security, [{ TokenAuth: [] }, {}]);
  assert.deepEqual(operation("/guarded").security, [{ TokenAuth: [] }]);
  for (const status of [401, 403, 429]) {
    assert.ok(operation("/guarded").responses[status], `${status}`);
  }
});
