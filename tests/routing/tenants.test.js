import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { withServer } from "../support/loopback.js";
import { ask, textOf } from "./ask.js";

test("middleware and error handlers have their mounts' parameters on every miss", async () => {
  const tell = async (_request, next, { params }) => {
    const response = await next();
    response.headers.set("x-params", encodeURI(JSON.stringify(params)));
    return response;
  };
  const team = new Router().use(tell).get("/items/{id}", () => "")
    .onError(404, (_error, _request, { url }) => url("home"))
    .get("/", () => "", { name: "home" });
  const site = new Router().mount("/o/{org}", new Router().mount("/t/{team:int}", team));
  await withServer(site, {}, async ({ url }) => {
    for (
      const [method, path, status] of [
        ["GET", "typo/deeper", 404],
        ["POST", "items/1", 405],
        ["OPTIONS", "items/1", 204],
        ["GET", "items/50%", 400],
      ]
    ) {
      const response = await fetch(new URL(`/o/caf%C3%A9/t/7/${path}`, url), { method });
      const text = await response.text();
      assert.equal(response.status, status);
      assert.deepEqual(JSON.parse(decodeURI(response.headers.get("x-params"))), {
        org: "café",
        team: 7,
      });
      if (status === 404) assert.equal(text, "/o/caf%C3%A9/t/7");
    }
  });
});

test("url() fills the current mounts' parameters, and no others", async () => {
  const link = (_request, { url, query }) =>
    url(query.get("to"), JSON.parse(query.get("with") ?? "{}"));
  const team = new Router().get("/items/{item}", link, { name: "item" });
  const site = new Router({ debug: true, logError() {} })
    .mount("/o/{id}", team)
    .mount("/api/{id}", new Router().get("/usage", link, { name: "usage" }))
    .get("/o/{id}/settings", link, { name: "settings" })
    .get("/users/{id}", link, { name: "user" })
    .get(["/news", "/o/{id}/news"], link, { name: "news" });
  const to = (name, params = {}) =>
    textOf(site, `/o/north/items/1?to=${name}&with=${JSON.stringify(params)}`);
  assert.equal(await to("item", { item: 2 }), "/o/north/items/2");
  assert.equal(await to("item", { id: "south", item: 2 }), "/o/south/items/2");
  assert.equal(await to("usage"), "/api/north/usage");
  assert.equal(await to("settings"), "/o/north/settings");
  assert.equal(await to("news"), "/news");
  assert.match(await to("item"), /"item" is missing/);
  assert.match(await to("user"), /"id" is missing/);
  assert.throws(() => site.url("usage"), /"id" is missing/);
});

test("a mount can keep its prefix, inside other mounts too", async () => {
  const application = async (
    request,
    { basePath, params },
  ) => [new URL(request.url).pathname, basePath, params, await request.text()];
  const tenant = new Router().mount("/auth", application, { keepPrefix: true }).mount(
    "/cut",
    application,
  );
  const site = new Router().mount("/o/{org}", tenant);
  const seen = async (path) => JSON.parse((await ask(site, `POST ${path}`, { body: "hi" })).text);
  assert.deepEqual(await seen("/o/a/auth/in/x"), ["/o/a/auth/in/x", "", { org: "a" }, "hi"]);
  assert.deepEqual(await seen("/o/a/cut/in/x"), ["/in/x", "/o/a/cut", { org: "a" }, "hi"]);
});

test("info works as the prototype of a context, behind a proxy, and under assignment", async () => {
  const router = new Router().use(async (_request, next, info) => {
    const response = await next();
    response.headers.set("x-seen", `${info.state.mark} ${info.client}`);
    return response;
  }).get("/", (_request, info) => {
    const context = Object.assign(Object.create(new Proxy(info, {})), { client: "pool" });
    context.state.mark = context.query.get("mark");
    return context.respond(context.client);
  });
  const { text, headers } = await ask(router, "/?mark=1");
  assert.deepEqual([text, headers.get("x-seen")], ["pool", "1 undefined"]);
});
