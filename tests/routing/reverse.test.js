import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { textOf } from "./ask.js";

const ok = () => "ok";
const urlOf = (path, params, query) =>
  new Router().get(path, ok, { name: "r" }).url("r", params, query);

test("values are formatted and encoded, and the pattern's trailing slash is kept", () => {
  assert.equal(urlOf("/"), "/");
  assert.equal(urlOf("/c/{id:int}/", { id: 7, extra: 1 }), "/c/7/");
  assert.equal(urlOf("/café/{tag}", { tag: "ci/cd?" }), "/caf%C3%A9/ci%2Fcd%3F");
  assert.equal(urlOf("/f/{p:any}", { p: "a b/c" }), "/f/a%20b/c");
  assert.equal(urlOf("/@{user}/{d:date}", { user: "me", d: new Date(0) }), "/@me/1970-01-01");
  assert.equal(urlOf("/{d:date}", { d: "2026-01-02" }), "/2026-01-02");
});

test("a query takes lists and leaves out what is absent", () => {
  assert.equal(
    urlOf("/a", {}, { t: ["x", "y z"], n: 0, no: undefined, nil: null }),
    "/a?t=x&t=y+z&n=0",
  );
  assert.equal(urlOf("/a", {}, new URLSearchParams("a=1&a=2")), "/a?a=1&a=2");
  assert.equal(urlOf("/a", {}, {}), "/a");
});

test("a URL that would not lead back to the route is refused", () => {
  assert.throws(() => urlOf("/c/{id:int}"), { message: 'Cannot build URL "r": "id" is missing' });
  assert.throws(() => urlOf("/c/{id:int}", { id: "x" }), /would not match id="x"/);
  assert.throws(() => urlOf("/c/{id}", { id: "" }), /would not match/);
  assert.throws(() => urlOf("/c/{id}", { id: ".." }), /would not match/);
  assert.throws(() => urlOf("/{a}-{b}", { a: "x-y", b: "z" }), /would not match/);
  assert.throws(() => urlOf("/{p:any}", { p: "/other.example" }), /would not match/);
  assert.throws(() => new Router().url("nope"), /no route has this name/);
});

test("among several URLs, the one that uses the most values is built", () => {
  const urls = ["/hello", "/hello/{name}", { path: "/hi", name: "short" }];
  assert.equal(urlOf(urls), "/hello");
  assert.equal(urlOf(urls, { name: "you" }), "/hello/you");
  assert.equal(new Router().get(urls, ok).url("short"), "/hi");
  assert.equal(urlOf({ path: "/docs/", masquerade: true }), "/docs/");
  assert.equal(urlOf({ path: "/docs/", masquerade: true }, { path: "a/b.html" }), "/docs/a/b.html");
});

test("regular expressions are reversed, with their optional groups", () => {
  const cabinet = /^\/cabinet\/(?<user>(?:\w|[)(]){1,5})(?:\/(?<tab>\w+)\.html)?\/?$/;
  assert.equal(urlOf(cabinet, { user: "me" }), "/cabinet/me");
  assert.equal(urlOf(cabinet, { user: "me", tab: "a" }), "/cabinet/me/a.html");
  assert.equal(urlOf(/^\/t\/(?<tag>[^/]+)\/$/, { tag: "é/x" }), "/t/%C3%A9%2Fx/");
  assert.equal(urlOf(/^\/f\/(?<rest>.+)$/, { rest: "a/b" }), "/f/a/b");
  assert.throws(() => urlOf(cabinet, { user: "too_long" }), /would not match/);
  for (const open of [/^\/\d+$/, /^\/(a|b)$/, /^\/a+$/, /^\/a(?=b)/]) {
    assert.throws(() => urlOf(open), /Cannot name route/);
  }
});

test("names work through mounts, and a mount's name sets them apart", async () => {
  const api = new Router().get("/", ok, { name: "index" })
    .get(/^\/u\/(?<id>\d+)$/, (_r, { url, params }) => [url("user", params), url("home")], {
      name: "user",
    });
  const site = new Router().get("/", ok, { name: "home" }).mount("/v1", api, { name: "v1" })
    .mount("/t/{team}", api, { name: "team" }).mount("/static", ok, { name: "static" });
  assert.equal(site.url("v1:index"), "/v1");
  assert.equal(site.url("team:user", { team: "x", id: 1 }), "/t/x/u/1");
  assert.equal(site.url("static", { path: "css/site.css" }), "/static/css/site.css");
  assert.equal(await textOf(site, "/v1/u/1"), '["/v1/u/1","/"]');
  assert.equal(await textOf(site, "/t/x/u/1"), '["/t/x/u/1","/"]');
});
