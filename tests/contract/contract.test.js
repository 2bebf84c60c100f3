import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { z } from "zod";
import * as crax from "@crax/crax";
import { withServer } from "../support/loopback.js";
import { hosts } from "./hosts.js";

const secret = crypto.randomUUID();
const PAGE = "A line of text.\n".repeat(200);
const users = { findById: () => null, findByLogin: () => null };
const asUser = (_request, next, { state }) => {
  state.user = { is_staff: true, is_superuser: true };
  return next();
};
const usesSession = (_request, next, { state }) => (state.session.set("seen", true), next());

/** Every middleware of every package, with the header that shows its work, if it adds one. */
const middleware = {
  accessLog: () => [[crax.accessLog({ log() {} })]],
  allowedHosts: () => [[crax.allowedHosts(["127.0.0.1"])]],
  authentication: () => [[crax.sessions({ secret }), crax.authentication({ users })], "vary"],
  compress: () => [[crax.compress({ threshold: 0 })]],
  contextMiddleware:
    () => [[crax.contextMiddleware({ plugins: [crax.requestId()] })], "x-request-id"],
  cors: () => [[crax.cors()], "vary"],
  csrf: () => [[crax.csrf()]],
  guards: () => [[asUser, crax.loginRequired(), crax.staffOnly(), crax.superuserOnly()]],
  rateLimit: () => [[crax.rateLimit({ limit: 100, window: 60_000 })], "ratelimit-remaining"],
  requestScope: () => [[crax.requestScope()]],
  secureHeaders: () => [[crax.secureHeaders()], "x-frame-options"],
  sessions: () => [[crax.sessions({ secret }), usesSession], "set-cookie"],
  templates: () => [[crax.templates()]],
};

const gzipped = () =>
  new Response(gzipSync(PAGE), {
    headers: { "content-encoding": "gzip", "content-type": "text/plain" },
  });

for (const [host, build] of Object.entries(hosts)) {
  for (const [name, make] of Object.entries(middleware)) {
    test(`${name} in ${host}: any answer passes whole, and a shared one stays as it was`, () =>
      withServer(gzipped, {}, async (upstream) => {
        const shared = new Response(null, { status: 202, headers: { "x-own": "1" } });
        const answers = {
          "/shared": () => shared,
          "/locked": () => Response.redirect("http://127.0.0.1/there", 303),
          "/plain": () => new Response(PAGE),
          "/json": () =>
            crax.json([PAGE], {
              status: 201,
              headers: [["set-cookie", "a=1"], ["set-cookie", "b=2"]],
            }),
          "/fetched": () => fetch(upstream.url),
          // Only a standard request can be copied.
          "/echo": async (request) => new Response(await new Request(request).text()),
        };
        const [layers, header] = make();
        const app = build(layers, (request) => answers[new URL(request.url).pathname](request));
        await withServer(app, {}, async ({ url, errors }) => {
          async function ask(path, status, init) {
            const response = await fetch(new URL(path, url), { redirect: "manual", ...init });
            const text = await response.text();
            assert.equal(response.status, status, `${path}: ${text}`);
            if (header) assert.ok(response.headers.has(header), `${path} lacks ${header}`);
            return { text, headers: response.headers };
          }
          for (let round = 0; round < 2; round++) {
            assert.ok((await ask("/shared", 202)).headers.getSetCookie().length <= 1);
          }
          assert.deepEqual([...shared.headers], [["x-own", "1"]]);
          assert.equal(
            (await ask("/locked", 303)).headers.get("location"),
            "http://127.0.0.1/there",
          );
          const plain = await ask("/plain", 200);
          assert.equal(plain.text, PAGE);
          // On Bun, Hono's own copy of a response loses the type.
          if (host !== "hono") assert.match(plain.headers.get("content-type"), /^text\/plain/);
          const json = await ask("/json", 201);
          assert.deepEqual(JSON.parse(json.text), [PAGE]);
          assert.deepEqual(json.headers.getSetCookie().slice(0, 2), ["a=1", "b=2"]);
          assert.equal((await ask("/fetched", 200)).text, PAGE);
          assert.equal((await ask("/echo", 200, { method: "POST", body: "é" })).text, "é");
          assert.deepEqual(errors, []);
        });
      }));
  }

  test(`refusals in ${host} are answers with their status`, async () => {
    const refusals = [
      [crax.allowedHosts(["other.example"]), 400],
      [crax.contextMiddleware({ plugins: [crax.requestId()] }), 400],
      [crax.csrf(), 403],
      [crax.loginRequired(), 401],
      [crax.staffOnly(), 403],
      [crax.bearerAuth.verify(() => true).guard, 401],
    ];
    const headers = { "x-request-id": "none", "sec-fetch-site": "cross-site" };
    for (const [guard, status] of refusals) {
      const request = new Request("http://127.0.0.1/", { method: "POST", headers });
      assert.equal((await build([guard], () => crax.text("open")).fetch(request)).status, status);
    }
  });

  test(`users' functions in ${host} get a standard request`, async () => {
    const seen = [];
    const copies = (result) => (request) => (seen.push(new Request(request).method), result);
    const layers = [
      crax.csrf({ exempt: copies(true) }),
      crax.rateLimit({ limit: 9, window: 60_000, key: copies("all") }),
      crax.rateLimit({ limit: 9, window: 60_000, skip: copies(true) }),
      crax.contextMiddleware({ initialData: copies({}) }),
      crax.contextMiddleware({ plugins: [{ key: "own", processRequest: copies(1) }] }),
    ];
    for (const layer of layers) {
      await withServer(build([layer], () => crax.text("")), {}, async ({ url }) => {
        const response = await fetch(url, {
          method: "DELETE",
          headers: { "sec-fetch-site": "cross-site" },
        });
        assert.deepEqual([response.status, await response.text()], [200, ""]);
      });
    }
    assert.deepEqual(seen, layers.map(() => "DELETE"));
  });

  test(`every package's handlers answer alike in ${host}`, async () => {
    class View extends crax.BaseView {
      get() {
        return { n: Number(this.query.get("n")) };
      }
    }
    class Page extends crax.TemplateView {
      static template = "page";
      static engine = { render: (name, { request }) => `${name} ${new Request(request).method}` };
    }
    const query = z.object({ n: z.int() });
    const folder = new URL(".", import.meta.url);
    const source = readFileSync(new URL("hosts.js", folder), "utf8");
    const cases = [
      [View, "/?n=2", 200, '{"n":2}'],
      [View, "/", 405, "Method Not Allowed", "PUT"],
      [Page, "/", 200, "page GET"],
      [crax.endpoint({ query }, ({ query }) => query), "/?n=2", 200, '{"n":2}'],
      [crax.endpoint({ query }, ({ query }) => query), "/?n=x", 422],
      [crax.staticFiles(folder), "/hosts.js", 200, source],
      [crax.staticFiles(folder), "/missing.js", 404, "Not Found"],
      [new crax.Router().get("/", () => "inner"), "/", 200, "inner"],
    ];
    for (const [handler, path, status, text, method] of cases) {
      await withServer(build([], handler), {}, async ({ url }) => {
        const response = await fetch(new URL(path, url), { method });
        const body = await response.text();
        assert.deepEqual([response.status, body], [status, text ?? body]);
      });
    }
  });
}

test("the copies of a file that packages cannot share are the same", () => {
  const read = (path) =>
    readFileSync(new URL(`../../${path}/copy-response.ts`, import.meta.url), "utf8");
  for (const folder of ["responses", "context", "security/http"]) {
    assert.equal(read(folder), read("routing/dispatch"), folder);
  }
});
