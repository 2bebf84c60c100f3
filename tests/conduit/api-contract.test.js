import assert from "node:assert/strict";
import { test } from "node:test";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Article } from "../../examples/conduit/articles/models.ts";
import { bodyOf, failureOf, member, withSite } from "./site.js";

const OPEN = [
  "POST /users/login",
  "POST /users",
  "GET /profiles/{username}",
  "GET /articles",
  "GET /articles/{slug}",
  "GET /articles/{slug}/comments",
  "GET /tags",
];
const GUARDED = [
  "GET /user",
  "PUT /user",
  "POST /profiles/{username}/follow",
  "DELETE /profiles/{username}/follow",
  "GET /articles/feed",
  "POST /articles",
  "PUT /articles/{slug}",
  "DELETE /articles/{slug}",
  "POST /articles/{slug}/comments",
  "DELETE /articles/{slug}/comments/{id}",
  "POST /articles/{slug}/favorite",
  "DELETE /articles/{slug}/favorite",
];

test("/docs describes RealWorld's operations and no page", () =>
  withSite(async (client) => {
    assert.match(await bodyOf(client.get("/docs")), /swagger-ui/);
    const document = await bodyOf(client.get("/docs/openapi.json"));
    assert.deepEqual(await new Validator().validate(document), { valid: true });
    const operations = Object.entries(document.paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => `${method.toUpperCase()} ${path.replace(/^\/api/, "")}`)
    );
    assert.deepEqual(operations.sort(), [...OPEN, ...GUARDED].sort());
  }));

test("guarded operations need a real token, and a session does not stand for one", () =>
  withSite(async (client) => {
    const { pages } = await member(client, "reader");
    for (const operation of GUARDED) {
      const [method, path] = operation.replace(/{\w+}/g, "1").split(" ");
      await failureOf(pages.request(`/api${path}`, { method }), 401);
      const headers = { authorization: "Token unknown" };
      await failureOf(client.request(`/api${path}`, { method, headers }), 401);
    }
  }));

test("bad input gets RealWorld's error shape, with the cause", () =>
  withSite(async (client) => {
    const { api, write } = await member(client, "editor");
    const { slug } = await write("One");
    const good = { title: "t", description: "d", body: "b" };
    const post = (article) => api.post("/api/articles", { json: { article } });
    assert.match(await failureOf(post({}), 422), /title.*\n.*description.*\n.*body/);
    for (const title of [" ", "x".repeat(151), "a\0b", "\ud800", 7]) {
      assert.match(await failureOf(post({ ...good, title }), 422), /^article\.title: /);
    }
    assert.match(await failureOf(post({ ...good, tagList: [".."] }), 422), /tagList\.0/);
    await failureOf(post({ ...good, body: "x".repeat(1_100_000) }), 413);
    const headers = { "content-type": "application/json" };
    assert.match(await failureOf(api.post("/api/articles", { headers, body: "{" }), 422), /JSON/);
    await failureOf(api.post("/api/articles", { body: "plain text" }), 415);
    for (const query of ["limit=0", "limit=x", "offset=-1", "tag=%00"]) {
      await failureOf(api.get(`/api/articles?${query}`), 422);
    }
    for (const path of ["nothing", "articles/%00", `articles/${"x".repeat(200)}`, "profiles/%00"]) {
      await failureOf(api.get(`/api/${path}`), 404);
    }
    await failureOf(api.delete(`/api/articles/${slug}/comments/99999999999`), 404);
    await failureOf(api.patch("/api/tags"), 405);
  }));

test("a list has 20 articles by default, and never more than 100", () =>
  withSite(async (client) => {
    const { account } = await member(client, "editor");
    const row = { title: "t", description: "d", body: "b", author_id: account.id };
    await Article.query.bulkInsert(
      Array.from({ length: 101 }, (_, n) => ({ ...row, slug: `a${n}` })),
    );
    assert.equal((await bodyOf(client.get("/api/articles"))).articles.length, 20);
    assert.equal((await bodyOf(client.get("/api/articles?limit=500"))).articles.length, 100);
  }));

test("a front end on another site may call the API, but not post to a page", () =>
  withSite(async (client) => {
    const { api, pages } = await member(client, "reader");
    const headers = { origin: "https://front.example", "sec-fetch-site": "cross-site" };
    const response = await api.put("/api/user", { headers, json: { user: { bio: "Hello" } } });
    assert.equal(response.headers.get("access-control-allow-origin"), "*");
    await bodyOf(response);
    assert.match(await bodyOf(pages.post("/logout", { headers }), 403), /That is not allowed/);
  }));
