import assert from "node:assert/strict";
import { test } from "node:test";
import { boundMiddleware, dependency, endpoint, openapi } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { apiKeyAuth, basicAuth, bearerAuth } from "@crax/security";
import { JSONView } from "@crax/views";
import { Validator } from "@seriousme/openapi-schema-validator";
import { z } from "zod";
import { libraries } from "./libraries.js";
import { createShop } from "./shop.js";
import { get, post } from "./support.js";

const validator = new Validator();
const nothing = () => {};
const json = (holder) => holder.content["application/json"].schema;

/** The document, once an independent validator has accepted it and each reference resolves. */
async function described(router, options) {
  const document = await openapi(router, options).document();
  assert.deepEqual(await validator.validate(structuredClone(document)), { valid: true });
  const text = JSON.stringify(document);
  for (const [, ref] of text.matchAll(/"\$ref":"(.*?)"/g)) {
    assert.ok(ref.startsWith("#/components/"), ref);
    assert.ok(ref.split("/").slice(1).reduce((node, key) => node?.[key], document), ref);
  }
  assert.doesNotMatch(text, /x-crax|\$defs|\$schema/);
  return document;
}

async function operationOf(spec) {
  return (await described(new Router().post("/", endpoint(spec, nothing)))).paths["/"].post;
}

for (const [library, s] of Object.entries(libraries)) {
  test(`${library}: parameters with defaults, constraints, descriptions and aliases`, async () => {
    const { parameters } = await operationOf({
      query: s.object({ page: s.page, since: s.date, where: s.object({ n: s.number }) }),
      headers: s.object({ token: s.optional(s.string) }),
      cookies: s.object({ id: s.bigint }),
      aliases: { headers: { token: "X-Token" } },
    });
    const { page, since, where, id, "X-Token": token } = Object.fromEntries(
      parameters.map((parameter) => [parameter.name, parameter]),
    );
    assert.deepEqual(page, {
      name: "page",
      in: "query",
      required: false,
      description: "Page number",
      schema: { type: "number", minimum: 1, default: 1, description: "Page number" },
    });
    assert.deepEqual([since.required, since.schema], [true, {
      type: "string",
      format: "date-time",
    }]);
    assert.deepEqual([where.style, token.in, token.required], ["deepObject", "header", false]);
    assert.deepEqual([id.in, id.schema.type], ["cookie", "string"]);
  });

  test(`${library}: files make a multipart body`, async () => {
    const { requestBody } = await operationOf({ body: s.object({ files: s.array(s.file) }) });
    assert.deepEqual(Object.keys(requestBody.content), ["multipart/form-data"]);
    const { files } = requestBody.content["multipart/form-data"].schema.properties;
    assert.deepEqual(files.items, { type: "string", format: "binary" });
  });

  test(`${library}: named and recursive schemas become components`, async () => {
    const User = s.named(s.object({ name: s.string }), "User");
    const Other = s.named(s.object({ age: s.number }), "User");
    const router = new Router()
      .post("/a", endpoint({ body: User, responses: { 200: s.array(User) } }, nothing))
      .post("/b", endpoint({ body: Other, responses: { 200: s.tree } }, nothing));
    const { paths, components: { schemas } } = await described(router);
    const follow = ({ $ref }) => schemas[$ref.split("/").at(-1)];
    const ref = { $ref: "#/components/schemas/User" };
    assert.deepEqual(json(paths["/a"].post.requestBody), ref);
    assert.deepEqual(json(paths["/a"].post.responses[200]).items, ref);
    assert.deepEqual(follow(json(paths["/b"].post.requestBody)).required, ["age"]);
    const root = json(paths["/b"].post.responses[200]);
    const node = follow((root.$ref ? follow(root) : root).properties.children.items);
    assert.equal(follow(node.properties.children.items), node);
  });
}

test("a schema that differs between request and response gets two names", async () => {
  const Page = z.object({ size: z.int().default(5) }).meta({ id: "Page" });
  const operation = await operationOf({ body: Page.optional(), responses: { 200: Page } });
  assert.match(json(operation.responses[200]).$ref, /\/Page$/);
  assert.match(JSON.stringify(json(operation.requestBody)), /\/PageInput"/);
  assert.equal(operation.requestBody.required, false);
});

test("routes bring their full path, tags, name, and the parameters of all around them", async () => {
  const tenant = boundMiddleware({ headers: z.object({ "X-Tenant": z.string() }) });
  const paging = dependency({ query: z.object({ page: z.int() }) }, nothing);
  const deps = { outer: dependency({ deps: { paging } }, nothing), paging };
  const tasks = new Router({ tags: ["tasks"] })
    .get("/{task:int}", endpoint({ deps, tags: ["read"] }, nothing), { name: "task" });
  const { paths } = await described(new Router().use(tenant).mount("/teams/{team}", tasks));
  const { parameters, tags, operationId, responses } = paths["/teams/{team}/{task}"].get;
  assert.deepEqual(parameters.map((one) => `${one.in} ${one.name} ${one.schema.type}`), [
    "path team string",
    "path task integer",
    "header X-Tenant string",
    "query page integer",
  ]);
  assert.deepEqual([tags, operationId], [["tasks", "read"], "task"]);
  assert.deepEqual(Object.keys(responses), ["200", "422"]);
});

test("security requirements add up, and each scheme has its own name", async () => {
  const key = apiKeyAuth("X-API-Key", { in: "header" });
  const cookie = apiKeyAuth("session", { in: "cookie" });
  const router = new Router()
    .get("/keys", endpoint({ deps: { key, cookie } }, nothing))
    .get("/maybe", endpoint({ deps: { basicAuth, token: bearerAuth.optional } }, nothing));
  const { paths, components: { securitySchemes } } = await described(router);
  const schemesOf = (path) =>
    paths[path].get.security.map((option) => Object.keys(option).map((n) => securitySchemes[n]));
  assert.deepEqual(schemesOf("/keys"), [[
    { type: "apiKey", in: "header", name: "X-API-Key" },
    { type: "apiKey", in: "cookie", name: "session" },
  ]]);
  const kinds = schemesOf("/maybe").map((option) => option.map(({ scheme }) => scheme));
  assert.deepEqual(kinds, [["basic", "bearer"], ["basic"]]);
  assert.ok(paths["/keys"].get.responses[401]);
});

test("schemes written by hand may be optional, and may share a name", async () => {
  const keyed = (name) =>
    dependency({
      openapi: { security: [{ Key: [] }, {}] },
      securitySchemes: { Key: { type: "apiKey", in: "query", name } },
    }, nothing);
  const { security } = await operationOf({ deps: { a: keyed("a"), b: keyed("b") } });
  assert.deepEqual(security, [{ Key: [], Key2: [] }, { Key: [] }, { Key2: [] }, {}]);
});

test("documentation by hand is merged over what is generated", async () => {
  const handler = endpoint({
    summary: "Export",
    deprecated: true,
    query: z.object({ q: z.string() }),
    responses: { 200: { schema: z.string(), contentType: "text/csv" }, 204: {} },
    openapi: {
      parameters: [{ name: "q", in: "query", example: "tea" }],
      responses: { 200: { description: "The rows" } },
    },
  }, nothing);
  const router = new Router().get("/", handler, { meta: { openapi: { "x-cost": 3 } } });
  const document = await described(router, { tags: [{ name: "a" }] });
  const operation = document.paths["/"].get;
  assert.deepEqual(operation.responses[200], {
    description: "The rows",
    content: { "text/csv": { schema: { type: "string" } } },
  });
  assert.deepEqual([operation.parameters[0].example, operation.parameters[0].required], [
    "tea",
    true,
  ]);
  assert.deepEqual([operation.summary, operation.deprecated, operation["x-cost"]], [
    "Export",
    true,
    3,
  ]);
  assert.deepEqual(document.tags, [{ name: "a" }]);
});

test("plain handlers and views are listed, and hidden routes are not", async () => {
  class Notes extends JSONView {
    static post = endpoint({ body: z.string(), status: 201 }, nothing);
    static put = endpoint({ hidden: true }, nothing);
    get() {}
  }
  const router = new Router().get("/plain", nothing).route("/notes", Notes, { name: "notes" })
    .get("/hidden", endpoint({ hidden: true }, nothing)).get("/admin", nothing);
  router.mount("/docs", openapi(router));
  const { paths } = await described(router, { include: ({ path }) => path !== "/admin" });
  assert.deepEqual(Object.keys(paths), ["/plain", "/notes"]);
  assert.deepEqual(Object.keys(paths["/notes"]), ["get", "post"]);
  assert.deepEqual(Object.keys(paths["/notes"].post.responses), ["201", "422"]);
  assert.equal(paths["/notes"].post.operationId, "notes_post");
});

test("the served document follows the routes and the proxy's base path", async () => {
  const { router, docs } = createShop();
  await described(router);
  const served = async (connection) =>
    await (await router.fetch(get("/docs/openapi.json"), connection)).json();
  assert.deepEqual((await served({ basePath: "/shop" })).servers, [{ url: "/shop" }]);
  assert.deepEqual(await served(), await docs.document());
  router.get("/late", nothing);
  assert.ok((await served()).paths["/late"]);
});

test("the page and its files are served from the mount", async () => {
  const { router } = createShop();
  for (const path of ["/docs", "/docs/"]) {
    const page = await (await router.fetch(get(path), { basePath: "/shop" })).text();
    assert.match(page, /data-url="\/shop\/docs\/openapi.json"/);
    assert.doesNotMatch(page, /<Chips>|<script>|https?:/);
  }
  for (const name of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-init.js"]) {
    const response = await router.fetch(get(`/docs/${name}`));
    assert.match(await response.text(), /swagger-ui/);
    const headers = { "if-none-match": response.headers.get("etag") };
    assert.equal((await router.fetch(get(`/docs/${name}`, headers))).status, 304);
  }
  assert.equal((await router.fetch(get("/docs/package.json"))).status, 404);
  assert.equal((await router.fetch(post("", undefined, { path: "/docs" }))).status, 405);
});

for (const [library, s] of Object.entries(libraries)) {
  test(`${library}: lists and objects are given an encoding that binds`, async () => {
    const point = s.object({ x: s.number });
    const fields = s.object({
      tags: s.nullable(s.array(s.string)),
      ids: s.array(s.number),
      point,
      points: s.array(point),
      deep: s.object({ point }),
    });
    const { parameters, requestBody } = await operationOf({
      query: fields,
      body: fields,
      bodyType: "form",
      separators: { query: { ids: "," }, body: { ids: "|" } },
    });
    const asJson = { contentType: "application/json" };
    assert.deepEqual(requestBody.content["application/x-www-form-urlencoded"].encoding, {
      tags: { style: "form", explode: true },
      ids: { style: "pipeDelimited", explode: false },
      point: { style: "deepObject", explode: true },
      points: asJson,
      deep: asJson,
    });
    const byName = Object.fromEntries(parameters.map((one) => [one.name, one]));
    assert.deepEqual([byName.ids.explode, byName.tags.schema.type], [false, "array"]);
    assert.deepEqual([json(byName.points).type, json(byName.deep).type], ["array", "object"]);
  });
}

test("paths that differ only in their parameters' names are one path", async () => {
  const answers = (schema, more) => endpoint({ responses: { 200: schema }, ...more }, nothing);
  const [ById, BySlug] = [z.object({ id: z.int() }), z.object({ slug: z.string() })];
  const router = new Router()
    .get("/posts/{id:int}", answers(ById, { deps: { bearerAuth }, query: BySlug }))
    .get("/posts/{slug}", answers(BySlug))
    .delete("/posts/{slug}", nothing)
    .get("/{a}/to/{b:int}", nothing)
    .put("/{b}/to/{a:int}", nothing);
  const { paths } = await described(router);
  assert.deepEqual(Object.keys(paths), ["/posts/{id}", "/{a}/to/{b}"]);
  const { get: show, delete: remove } = paths["/posts/{id}"];
  const outline = ({ parameters }) =>
    parameters.map(({ name, required, schema }) =>
      [name, required, ...(schema.anyOf ?? [schema]).map(({ type }) => type)].join(" ")
    );
  assert.deepEqual(outline(show), ["id true integer string", "slug false string"]);
  assert.deepEqual(json(show.responses[200]).anyOf.map((one) => one.required), [["id"], ["slug"]]);
  assert.deepEqual(show.security.map((option) => Object.keys(option).length), [1, 0]);
  assert.deepEqual(outline(remove), ["id true string"]);
  assert.deepEqual(outline(paths["/{a}/to/{b}"].put), ["a true string", "b true integer"]);
});

test("the document has no bounds, schemes or media types that would mislead", async () => {
  const responses = { 200: z.string().nullable(), 201: z.file() };
  const router = new Router().post("/", endpoint({ body: z.int(), responses }, nothing));
  const { paths, components } = await described(router);
  const { requestBody, responses: listed } = paths["/"].post;
  assert.deepEqual(json(requestBody), { type: "integer" });
  assert.equal("securitySchemes" in components, false);
  assert.deepEqual(Object.keys(listed[200].content), ["text/plain", "application/json"]);
  assert.deepEqual(Object.keys(listed[201].content), ["application/octet-stream"]);
});
