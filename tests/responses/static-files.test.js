import assert from "node:assert/strict";
import { rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { staticFiles } from "@crax/responses";
import { Router } from "@crax/routing";
import { Hono } from "hono";
import { seededRandom } from "../support/random.js";
import { get, inFolder } from "./fixtures.js";

const FILES = {
  "public/index.html": "home",
  "public/site.css": "css",
  "public/café 50%.txt": "café",
  "public/guide/index.html": "guide",
  "public/bare/a.js": "js",
  "public/.env": "secret",
  "public/.git/config": "secret",
  "public/.well-known/a.txt": "known",
  "public-old/key": "secret",
  "theme/site.css": "theme",
  "key": "secret",
};
const withSite = (use) => inFolder(FILES, (folder) => use(join(folder, "public"), folder));

async function answer(app, ...request) {
  const response = await app.fetch(get(...request));
  return [response.status, await response.text()];
}

test(
  "files are found by decoded name, in folders given as paths or URLs",
  withSite(async (root, folder) => {
    for (const directory of [root, root + "/", pathToFileURL(root), pathToFileURL(root).href]) {
      assert.deepEqual(await answer(staticFiles(directory), "/site.css?v=/1#x"), [200, "css"]);
    }
    const files = staticFiles([join(folder, "absent"), join(folder, "theme"), root]);
    assert.deepEqual(await answer(files, "/site.css"), [200, "theme"]);
    assert.deepEqual(await answer(files, "/caf%C3%A9%2050%25.txt"), [200, "café"]);
    assert.equal((await answer(files, "/50%.png"))[0], 400);
    assert.match((await files(get("/bare/a.js"))).headers.get("content-type"), /^text\/javascript/);
  }),
);

test(
  "a folder answers with its index, after a redirect to the slash",
  withSite(async (root) => {
    const files = staticFiles(root);
    assert.deepEqual(await answer(files, "/"), [200, "home"]);
    assert.deepEqual(await answer(files, "/guide/"), [200, "guide"]);
    const moved = await files(get("/guide?a=1"));
    assert.deepEqual([moved.status, moved.headers.get("location")], [308, "./guide/?a=1"]);
    for (const path of ["/bare", "/bare/", "/site.css/", "//guide"]) {
      assert.equal((await answer(files, path))[0], 404, path);
    }
    assert.equal((await answer(staticFiles(root, { index: false }), "/"))[0], 404);
    assert.deepEqual(await answer(staticFiles(root, { index: ["x", "a.js"] }), "/bare/"), [
      200,
      "js",
    ]);
  }),
);

test(
  "nothing hidden or outside the root is served",
  withSite(async (root, folder) => {
    symlinkSync(join(folder, "key"), join(root, "out"));
    symlinkSync(join(folder, "public-old"), join(root, "old"));
    symlinkSync(join(root, ".env"), join(root, "env"));
    symlinkSync(join(root, "loop"), join(root, "loop"));
    symlinkSync(join(root, "site.css"), join(root, "alias.css"));
    const files = staticFiles(root);
    assert.deepEqual(await answer(files, "/alias.css"), [200, "css"]);
    const paths =
      "/../key /%2e%2e/key /..%2fkey /%252e%252e/key /..%5ckey /guide%2f..%2f..%2fkey " +
      "/.env /%2eenv /.git/config /.well-known/a.txt /out /old/key /env /loop /site.css%00 /site.css/x";
    for (const path of [...paths.split(" "), "/" + "x".repeat(5000)]) {
      assert.deepEqual(await answer(files, path), [404, "Not Found"], path);
    }
    const random = seededRandom(11);
    const pieces = [
      "/",
      "/",
      "..",
      ".",
      "%2e",
      "%2f",
      "%5c",
      "%00",
      "%",
      "key",
      "old",
      "env",
      "guide",
    ];
    for (let round = 0; round < 1000; round++) {
      const path = "/" + random.list(1, 7, () => random.pick(pieces)).join("");
      assert.notEqual((await answer(files, path))[1], "secret", path);
    }
  }),
);

test(
  "the root may be a link, and chosen dot names may be served",
  withSite(async (root, folder) => {
    symlinkSync(root, join(folder, ".current"));
    const files = staticFiles(join(folder, ".current"), { dotfiles: [".well-known"] });
    assert.deepEqual(await answer(files, "/.well-known/a.txt"), [200, "known"]);
    assert.equal((await answer(files, "/.env"))[0], 404);
  }),
);

test(
  "cache headers, conditions, ranges and methods",
  withSite(async (root) => {
    const policy = async (options, path = "/site.css") =>
      (await staticFiles(root, options)(get(path))).headers.get("cache-control");
    assert.equal(await policy({}), "no-cache");
    assert.equal(await policy({ maxAge: 60, immutable: true }), "public, max-age=60, immutable");
    const headers = (path) =>
      path === "guide/index.html" ? { "Cache-Control": "no-store" } : undefined;
    assert.equal(await policy({ maxAge: 60, headers }, "/guide/"), "no-store");
    assert.equal(await policy({ maxAge: 60, headers }), "public, max-age=60");
    assert.throws(() => staticFiles(root, { maxAge: "1d" }), /"maxAge" is 1d/);
    assert.throws(() => staticFiles(root, { immutable: true }), /needs "maxAge"/);

    const files = staticFiles(root);
    const etag = (await files(get("/site.css"))).headers.get("etag");
    assert.deepEqual(await answer(files, "/site.css", { "if-none-match": etag }), [304, ""]);
    assert.deepEqual(await answer(files, "/site.css", { range: "bytes=1-" }), [206, "ss"]);
    assert.deepEqual(await answer(files, "/site.css", {}, "HEAD"), [200, ""]);
    for (const [method, status] of [["OPTIONS", 204], ["POST", 405]]) {
      const response = await files(get("/site.css", {}, method));
      assert.deepEqual([response.status, response.headers.get("allow")], [
        status,
        "GET, HEAD, OPTIONS",
      ]);
    }
  }),
);

test(
  "a fallback answers for pages, never for missing assets",
  withSite(async (root) => {
    const files = staticFiles(root, { fallback: "index.html" });
    assert.deepEqual(await answer(files, "/orders/7"), [200, "home"]);
    for (const path of ["/gone.js", "/.git/config"]) {
      assert.equal((await answer(files, path))[0], 404);
    }
    assert.equal((await answer(files, "/orders/7", {}, "POST"))[0], 404);
  }),
);

test(
  "mounted in a router, a miss goes to the site's 404 page",
  withSite(async (root) => {
    const router = new Router().mount("/static", staticFiles(root)).onError(404, () => "our page");
    assert.deepEqual(await answer(router, "/static/site.css"), [200, "css"]);
    assert.deepEqual(await answer(router, "/static/guide/"), [200, "guide"]);
    assert.equal((await router.fetch(get("/static"))).headers.get("location"), "./static/");
    assert.deepEqual(await answer(router, "/static/gone"), [404, "our page"]);
    assert.equal((await answer(router, "/static/50%.png"))[0], 400);
  }),
);

test(
  "it works in Hono, with a prefix",
  withSite(async (root) => {
    const files = staticFiles(root, { prefix: "/assets/" });
    const app = new Hono();
    app.get("/assets/*", (c) => files(c.req.raw));
    assert.deepEqual(await answer(app, "/assets/site.css"), [200, "css"]);
    assert.deepEqual(await answer(app, "/assets/gone"), [404, "Not Found"]);
    assert.equal((await answer(files, "/assetssite.css"))[0], 404);
    assert.equal((await files(get("/assets"))).headers.get("location"), "./assets/");
  }),
);

test(
  "the memory cache is bounded and never stale",
  withSite(async (root, folder) => {
    const path = join(root, "site.css");
    utimesSync(path, 1e9, 1e9);
    // Only files that have rested for a second are cached. `headers` is called for each miss.
    await sleep(1100);
    let misses = 0;
    const files = staticFiles(root, { cacheSize: 2100, headers: () => void misses++ });
    const missesFor = async (...paths) => {
      misses = 0;
      for (const path of paths) await answer(files, path);
      return misses;
    };
    assert.equal(await missesFor("/site.css", "/", "/site.css", "/"), 2);
    assert.equal(await missesFor("/guide/", "/site.css"), 2);

    const reader = (await files(get("/site.css"))).body.getReader();
    (await reader.read()).value.fill(0);
    assert.deepEqual(await answer(files, "/site.css"), [200, "css"]);
    assert.deepEqual(await answer(files, "/site.css", { range: "bytes=0-0" }), [206, "c"]);

    writeFileSync(path, "new");
    utimesSync(path, 1e9, 1e9);
    assert.deepEqual(await answer(files, "/site.css"), [200, "new"]);
    rmSync(join(root, "guide/index.html"));
    symlinkSync(join(folder, "key"), join(root, "guide/index.html"));
    assert.equal((await answer(files, "/guide/"))[0], 404);
  }),
);

test(
  "fetchUnder takes the uncut path, and redirects the bare prefix",
  withSite(async (root) => {
    const files = staticFiles(root);
    assert.equal(await (await files.fetchUnder("/a/b", get("/a/b/site.css"))).text(), "css");
    assert.equal((await files.fetchUnder("/a/b", get("/a/b"))).headers.get("location"), "./b/");
  }),
);
