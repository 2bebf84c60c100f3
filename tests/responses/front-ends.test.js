import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { compress, staticFiles } from "@crax/responses";
import { Router } from "@crax/routing";
import { withServer } from "../support/loopback.js";
import { get, inFolder } from "./fixtures.js";

const SCRIPT = "console.log(1);\n".repeat(100);
const BUILD = {
  "index.html": "shell",
  "index.html.gz": gzipSync("shell"),
  "app.js": SCRIPT,
  "app.js.br": brotliCompressSync(SCRIPT),
  "app.js.gz": gzipSync(SCRIPT),
  "plain.css": "css",
};
const PAGE = { accept: "text/html,application/xhtml+xml,*/*;q=0.8" };

test(
  "a reload of any route gets the page, and a missing asset gets 404",
  inFolder(BUILD, (folder) => {
    const files = staticFiles(folder, { fallback: "index.html", maxAge: 600, immutable: true });
    return withServer(new Router().mount("/", files), {}, async ({ url }) => {
      async function ask(path, headers) {
        const response = await fetch(new URL(path, url), { headers });
        return [
          await response.text(),
          response.headers.get("cache-control"),
          response.headers.get("vary"),
        ];
      }
      for (const path of ["/releases/1.2.3", "/people/a@site.example/", "/packages/chart.js"]) {
        assert.deepEqual(await ask(path, PAGE), ["shell", "no-cache", "Accept"], path);
        assert.deepEqual(await ask(path, { accept: "*/*" }), ["Not Found", null, "Accept"], path);
      }
      for (const path of ["/", "/index.html"]) {
        assert.deepEqual(await ask(path, PAGE), ["shell", "no-cache", null], path);
      }
      assert.equal((await ask("/branches/fix%2Flogin", PAGE))[0], "shell");
      for (const path of ["/.env", "/.git/config", "/..%2Findex.html"]) {
        assert.equal((await ask(path, PAGE))[0], "Not Found", path);
      }
      assert.deepEqual((await ask("/app.js", PAGE)).slice(0, 2), [
        SCRIPT,
        "public, max-age=600, immutable",
      ]);
    });
  }),
);

test(
  "a compressed copy is sent to those who accept it",
  inFolder(BUILD, async (folder) => {
    const files = staticFiles(folder, { precompressed: true, fallback: "index.html" });
    const tags = new Set();
    for (
      const [path, accepted, name, encoding] of [
        ["/app.js", "gzip, deflate, br, zstd", "app.js.br", "br"],
        ["/app.js", "br;q=0.5, gzip", "app.js.gz", "gzip"],
        ["/app.js", "br;q=0, gzip;q=0", "app.js"],
        ["/app.js", "identity, gzip;q=0.1", "app.js"],
        ["/app.js", undefined, "app.js"],
        ["/app.js.gz", "gzip", "app.js.gz"],
        ["/plain.css", "br, gzip", "plain.css"],
        ["/", "br, gzip", "index.html.gz", "gzip"],
        ["/a/route", "br, gzip", "index.html.gz", "gzip"],
      ]
    ) {
      const sent = accepted ? { "accept-encoding": accepted } : {};
      const response = await files(get(path, sent));
      const { headers } = response;
      assert.deepEqual(Buffer.from(await response.arrayBuffer()), Buffer.from(BUILD[name]));
      assert.deepEqual(
        ["content-encoding", "content-length", "vary"].map((each) => headers.get(each)),
        [encoding ?? null, `${BUILD[name].length}`, "Accept-Encoding"],
      );
      if (encoding) assert.match(headers.get("content-type"), /^text\/(javascript|html)/);
      if (path === "/app.js") tags.add(headers.get("etag"));
      const again = await files(get(path, { ...sent, "if-none-match": headers.get("etag") }));
      assert.equal(again.status, 304);
    }
    assert.equal(tags.size, 3);
    await withServer(new Router().use(compress()).mount("/", files), {}, async ({ url }) => {
      assert.equal(await (await fetch(new URL("/app.js", url))).text(), SCRIPT);
    });
  }),
);

test(
  "the plain file is sent for a range, for a stale copy, and without the option",
  inFolder(BUILD, async (folder) => {
    const accepted = { "accept-encoding": "br, gzip" };
    const files = staticFiles(folder, { precompressed: ["gzip"] });
    assert.equal(
      await (await files(get("/app.js", { ...accepted, range: "bytes=0-6" }))).text(),
      "console",
    );
    assert.equal(await (await staticFiles(folder)(get("/app.js", accepted))).text(), SCRIPT);
    utimesSync(join(folder, "app.js.gz"), 1000, 1000);
    assert.equal(await (await files(get("/app.js", accepted))).text(), SCRIPT);
    assert.throws(() => staticFiles(folder, { precompressed: ["gz"] }), /"precompressed"/);
  }),
);
