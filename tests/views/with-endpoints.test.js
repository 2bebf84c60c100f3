import assert from "node:assert/strict";
import { test } from "node:test";
import { endpoint, openapi } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { csrf, secureHeaders } from "@crax/security";
import { serve } from "@crax/server";
import { JSONView, SwaggerView } from "@crax/views";
import { z } from "zod";
import { browserTest, withPage } from "../support/browser.js";
import { get, hosts } from "./fixtures.js";

class Notes extends JSONView {
  static post = endpoint(
    { body: z.object({ title: z.string() }), status: 202 },
    function ({ body }) {
      return { ...body, own: this instanceof Notes };
    },
  );
}

const post = (path, body, headers) =>
  new Request(`http://localhost${path}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });

function documented() {
  const router = new Router().use(secureHeaders()).route("/notes", Notes).route(
    "/api",
    SwaggerView,
  );
  return router.mount("/docs", openapi(router, { info: { title: "Notes", version: "1" } }));
}

test("an endpoint as a method validates and keeps its status", async () => {
  for (const app of hosts(Notes)) {
    const response = await app.fetch(post("/", { title: "a" }));
    assert.deepEqual([response.status, await response.json()], [202, { title: "a", own: true }]);
    assert.equal((await app.fetch(post("/", {}))).status, 422);
  }
});

test("a view's methods reach the OpenAPI document, and SwaggerView does not", async () => {
  const { paths } = await (await documented().fetch(get("/docs/openapi.json"))).json();
  assert.deepEqual(Object.keys(paths), ["/notes"]);
  assert.deepEqual(Object.keys(paths["/notes"]), ["get", "post"]);
  assert.ok(paths["/notes"].post.requestBody.content["application/json"]);
});

test("csrfExempt exempts only the view that sets it", async () => {
  class Hook extends Notes {
    static csrfExempt = true;
  }
  const router = new Router().use(csrf()).route("/notes", Notes).route("/hook", Hook);
  const send = (path) =>
    router.fetch(post(path, { title: "a" }, { "sec-fetch-site": "cross-site" }));
  assert.deepEqual([(await send("/notes")).status, (await send("/hook")).status], [403, 202]);
});

test("SwaggerView shows the document in a browser", browserTest, async () => {
  const server = await serve(documented(), { port: 0, hostname: "127.0.0.1" });
  try {
    await withPage(async (page) => {
      await page.goto(new URL("/api", server.url).href);
      const path = await page.locator(".opblock-post .opblock-summary-path").textContent();
      assert.match(path, /\/notes/);
    });
  } finally {
    await server.close();
  }
});

test("guards add their refusals to the OpenAPI document", async () => {
  class Private extends Notes {
    static loginRequired = true;
    static staffOnly = true;
  }
  const router = documented().route("/private", Private);
  const { paths } = await (await router.fetch(get("/docs/openapi.json"))).json();
  const { responses } = paths["/private"].post;
  assert.ok(responses[202] && responses[401] && responses[403]);
  assert.equal(paths["/notes"].post.responses[401], undefined);
});
