import assert from "node:assert/strict";
import { test } from "node:test";
import {
  apiKey,
  context,
  ContextConfigError,
  contextMiddleware,
  correlationId,
  DateFormatError,
  dateHeader,
  forwardedFor,
  HeaderKeys,
  headerPlugin,
  MiddlewareValidationError,
  requestId,
  userAgent,
  WrongUUIDError,
} from "@crax/context";
import { Router } from "@crax/routing";

const ID = "0b9c6f0e-5d1a-4c57-9a3e-2f6d8c1b7a44";
const app = (plugins, options) =>
  new Router({ logError() {} }).use(contextMiddleware({ plugins, ...options })).get(
    "/",
    () => context.data,
  );
const get = (router, headers, path = "/") =>
  router.fetch(new Request("http://localhost" + path, { headers }));
const idFor = async (plugin, sent) =>
  (await get(app([plugin]), sent && { [plugin.key]: sent })).headers.get(plugin.key);

for (const make of [requestId, correlationId]) {
  test(`${make.name} generates, echoes, validates and renews`, async () => {
    assert.match(
      await idFor(make()),
      /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/,
    );
    for (const sent of [ID, ID.toUpperCase(), ID.replaceAll("-", "")]) {
      assert.equal(await idFor(make(), sent), sent);
    }
    for (const sent of ["seven", ID + "0", ID.replace("-", ""), `${ID}, ${ID}`]) {
      const response = await get(app([make()]), { [make().key]: sent });
      assert.equal(response.status, 400);
      assert.equal(await response.text(), `Cannot read header ${make().key}: it is not a UUID`);
    }
    assert.notEqual(await idFor(make({ forceNew: true }), ID), ID);
    assert.equal((await idFor(make({ forceNew: true }), "seven")).length, 36);
    assert.equal(await idFor(make({ validate: false }), "seven"), "seven");
    assert.equal((await idFor(make({ validate: false }), "x".repeat(201))).length, 36);
  });
}

test("a version 7 id starts with the time", async () => {
  const before = Date.now();
  const id = await idFor(requestId({ version: 7 }));
  assert.match(id, /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  const time = parseInt(id.replace("-", "").slice(0, 12), 16);
  assert.ok(before <= time && time <= Date.now());
});

test("header plugins keep a value or null, and echo nothing", async () => {
  const router = app([apiKey(), userAgent(), forwardedFor(), dateHeader()]);
  const sent = {
    [HeaderKeys.apiKey]: "k",
    [HeaderKeys.userAgent]: "curl",
    [HeaderKeys.forwardedFor]: "192.0.2.1, 192.0.2.2",
  };
  const response = await get(router, { ...sent, date: "Wed, 01 Jan 2020 04:27:12 GMT" });
  assert.deepEqual(await response.json(), { ...sent, Date: "2020-01-01T04:27:12.000Z" });
  assert.equal(response.headers.get("x-api-key"), null);
  assert.deepEqual(Object.values(await (await get(router)).json()), [null, null, null, null]);
});

test("error handlers can replace a refusal, by class", async () => {
  const router = app([requestId(), dateHeader()]).onError(WrongUUIDError, () => "id").onError(
    DateFormatError,
    () => "date",
  );
  assert.equal(await (await get(router, { "x-request-id": "1" })).text(), "id");
  const response = await get(router, { date: "yesterday" });
  assert.deepEqual([response.status, await response.text()], [400, "date"]);
});

test("the error's answer beats the plugin's, which beats the default; each can be reused", async () => {
  const picky = {
    key: "picky",
    errorResponse: new Response("unused"),
    processRequest(request) {
      if (!request.headers.has("picky")) return;
      const errorResponse = (error) => new Response(error.message, { status: 409 });
      throw new MiddlewareValidationError("own", { errorResponse });
    },
  };
  const router = app(
    [
      requestId(),
      correlationId({ errorResponse: new Response(null, { status: 412 }) }),
      dateHeader(),
      picky,
    ],
    { defaultErrorResponse: Response.json({ error: "format" }, { status: 422 }) },
  );
  const cases = [[{ picky: "1" }, 409, "own"], [{ "x-correlation-id": "1" }, 412, ""], [
    { date: "1" },
    422,
    '{"error":"format"}',
  ]];
  await Promise.all([...cases, ...cases].map(async ([headers, status, body]) => {
    const response = await get(router, headers);
    assert.deepEqual([response.status, await response.text()], [status, body]);
    assert.equal(response.headers.get("x-request-id").length, 36);
  }));
  assert.match((await get(router, { date: "1" })).headers.get("content-type"), /json/);
});

test("a plugin may be asynchronous, read earlier keys and enrich with the final value", async () => {
  const plugin = {
    key: "tenant",
    processRequest: () => Promise.resolve(context.get("X-Tenant").toUpperCase()),
    async enrichResponse(response, value) {
      response.headers.set("x-served", await value);
    },
  };
  const router = app([headerPlugin("X-Tenant"), plugin]).get(
    "/moved",
    () => void context.set("tenant", "SOUTH"),
  );
  assert.equal((await get(router, { "x-tenant": "north" })).headers.get("x-served"), "NORTH");
  assert.equal(
    (await get(router, { "x-tenant": "north" }, "/moved")).headers.get("x-served"),
    "SOUTH",
  );
  assert.equal((await get(router)).status, 500, "a plugin's own fault is not a 400");
});

test("a 404, a 500 and a redirect carry the id", async () => {
  const router = app([requestId()]).get("/fault", () => JSON.parse("")).get(
    "/away",
    () => Response.redirect("http://localhost/"),
  );
  for (const [path, status] of [["/nope", 404], ["/fault", 500], ["/away", 302]]) {
    const response = await get(router, { "x-request-id": ID }, path);
    assert.deepEqual([response.status, response.headers.get("x-request-id")], [status, ID]);
  }
});

test("bad set-up stops start-up", () => {
  const wrong = [[requestId], [{}], [null], [requestId(), requestId()]];
  for (const plugins of wrong) {
    assert.throws(() => contextMiddleware({ plugins }), ContextConfigError);
  }
  assert.throws(() => requestId({ version: 1 }), ContextConfigError);
  assert.throws(() => headerPlugin("two words"), ContextConfigError);
});

test("initial data may come from any thenable, such as a query", async () => {
  const initialData = () => ({ then: (resolve) => resolve({ tenant: "north" }) });
  const response = await contextMiddleware({ initialData })(
    new Request("http://localhost/"),
    () => Response.json(context.data),
  );
  assert.deepEqual(await response.json(), { tenant: "north" });
});
