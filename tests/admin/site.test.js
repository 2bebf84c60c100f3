import assert from "node:assert/strict";
import { test } from "node:test";
import { admin, adminModel } from "@crax/admin";
import { field, model } from "@crax/db";
import { Hono } from "hono";
import { buildCatalog } from "../../admin/catalog/catalog.ts";
import { keyText, parseKey } from "../../admin/catalog/keys.ts";
import { startOfDay } from "../../admin/catalog/times.ts";
import { Customer, OrderLine, ROOT, Sample, staff, Tag, visitor } from "./shop.js";

const bare = { history: undefined };

test("only active staff get in", async () => {
  const { status, headers } = await visitor(null, { loginUrl: "/login" }).open("tag/?q=a");
  assert.deepEqual([status, headers.get("location")], [
    302,
    "/login?next=%2Fadmin%2Ftag%2F%3Fq%3Da",
  ]);
  assert.equal((await visitor(null).open("")).status, 401);
  for (const flags of [{ is_staff: false }, { is_staff: undefined }, { is_active: false }]) {
    assert.equal((await visitor({ ...ROOT, ...flags }).open("")).status, 403);
  }
});

test("another site cannot post, and a page is never cached", async () => {
  const { open } = visitor(ROOT, bare);
  const foreign = { method: "POST", headers: { origin: "https://other.test" } };
  assert.equal((await open("tag/add", foreign)).status, 403);
  assert.equal((await open("tag/actions")).headers.get("allow"), "POST");
  assert.equal((await open("tag/add", { method: "POST", body: "text" })).status, 415);
  assert.equal((await open("")).headers.get("cache-control"), "no-store");
  for (
    const path of ["constructor/", "tag/rows/~ff", "tag/rows/1,2", "product_tag/", "_/history"]
  ) {
    assert.equal((await open(path)).status, 404, path);
  }
});

test("it mounts in Hono, whether or not the prefix is cut", async () => {
  const site = admin({ models: [Tag], user: () => ROOT, basePath: "/staff" });
  const apps = [
    new Hono().all("/staff/*", ({ req }) => site.fetch(new Request(req.url.replace("/staff", "")))),
    new Hono().all("/staff/*", (context) => site.fetch(context.req.raw)),
  ];
  for (const app of apps) {
    assert.match(await (await app.request("/staff")).text(), /href="\/staff\/tag\/add"/);
    assert.match(await (await app.request("/staff/_/admin.css")).text(), /\.sidebar/);
  }
});

test("a page of the project's own needs its permission, and escapes its values", async () => {
  const render = ({ html, user }) => html`<p>${user.username}</p>`;
  const options = { ...bare, pages: [{ path: "sums", label: "Sums", permission: "sums", render }] };
  const allowed = await visitor(staff("sums", { username: "<b>" }), options).open("sums/");
  assert.equal(allowed.text, "Sums <b>");
  assert.equal((await visitor(staff("tag.view"), options).open("sums/")).status, 403);
});

test("a mistake in the options is named", () => {
  assert.throws(() => adminModel(Tag, { secrets: [] }), /"secrets" is not one of/);
  assert.throws(() => adminModel(Tag, { secret: ["nam"] }), /"secret" names "nam"/);
  assert.throws(() => admin({ models: [], timeZone: "Mars" }), /"Mars" is not a time zone/);
  const build = (entry) => () => buildCatalog([entry]);
  assert.throws(build(adminModel(Customer, { search: ["password_hash"] })), /it is a secret/);
  assert.throws(build(adminModel(Tag, { inlines: [OrderLine] })), /expected one foreign key/);
});

test("secrets are known by their names, also as keys and in rows that refer to them", () => {
  const text = field.string(40);
  const Token = model("AuthToken", { key: text.primaryKey(), hashtag: text, apiKey: text });
  const Use = model("TokenUse", {
    used: field.foreignKey(Token),
    tokens: field.integer(),
    word: text.column("passwd"),
  });
  const catalog = buildCatalog([Token, Use]);
  assert.deepEqual(catalog.get("auth_token").secrets, ["key", "apiKey"]);
  assert.deepEqual(catalog.get("auth_token").key, []);
  assert.deepEqual(catalog.get("token_use").secrets, ["used", "word"]);
});

test("any key survives a URL", () => {
  const resource = buildCatalog([Sample]).get("sample");
  for (const code of ["", ".", "..", "a/b", "~", "~2E", "%", "a,b", "+0", "a:b", "é😀", " ?#\\"]) {
    const text = keyText(resource, { code });
    assert.match(text, /^[\w~-]+$/);
    assert.deepEqual(parseKey(resource, text), { code });
  }
});

test("a day starts at its first instant, even where the clocks skip midnight", () => {
  const start = (day, zone) => startOfDay(Date.parse(day), zone).toISOString();
  assert.equal(start("2018-11-04", "America/Sao_Paulo"), "2018-11-04T03:00:00.000Z");
  assert.equal(start("2018-02-18", "America/Sao_Paulo"), "2018-02-18T03:00:00.000Z");
  assert.equal(start("2025-06-01", "Asia/Kolkata"), "2025-05-31T18:30:00.000Z");
});
