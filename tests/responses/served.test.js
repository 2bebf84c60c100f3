import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { appendFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compress, file, sse, staticFiles } from "@crax/responses";
import { Router } from "@crax/routing";
import { serve } from "@crax/server";
import { browserTest, withPage } from "../support/browser.js";
import { deferred, inFolder } from "./fixtures.js";

const LARGE = Buffer.from(randomBytes(600_000).toString("hex"));

async function serving(router, use) {
  const server = await serve(router, { port: 0, hostname: "127.0.0.1" });
  try {
    await use((path) => new URL(path, server.url).href);
  } finally {
    await server.close();
  }
}

const rewrap = async (_, next) => {
  const response = await next();
  return new Response(response.body?.pipeThrough(new TransformStream()), response);
};

test(
  "large files keep their length and ranges on the wire",
  inFolder({ "a.txt": LARGE }, (folder) => {
    const files = staticFiles(folder);
    const router = new Router().mount("/plain", files)
      .mount("/wrapped", new Router().use(rewrap).mount("/files", files))
      .mount("/compressed", new Router().use(compress()).mount("/files", files));
    return serving(router, async (url) => {
      const head = await fetch(url("/plain/a.txt"), { method: "HEAD" });
      assert.equal(head.headers.get("content-length"), String(LARGE.length));
      for (const prefix of ["/plain", "/wrapped/files", "/compressed/files"]) {
        for (
          const [headers, status, expected] of [
            [{}, 200, LARGE],
            [{ range: "bytes=0-" }, 206, LARGE],
            [{ range: "bytes=0-499999" }, 206, LARGE.subarray(0, 500_000)],
            [{ range: "bytes=100-500099" }, 206, LARGE.subarray(100, 500_100)],
            [{ range: "bytes=0-9", "if-range": '"stale"' }, 200, LARGE],
          ]
        ) {
          const response = await fetch(url(`${prefix}/a.txt`), { headers });
          const label = `${prefix} ${JSON.stringify(headers)}`;
          assert.equal(response.status, status, label);
          assert.ok(expected.equals(Buffer.from(await response.arrayBuffer())), label);
          if (status === 206) {
            assert.match(response.headers.get("content-range"), /^bytes \d+-\d+\/1200000$/);
          }
          if (prefix === "/plain" && !headers["if-range"]) {
            assert.equal(response.headers.get("content-length"), String(expected.length), label);
          }
        }
      }
    });
  }),
);

test(
  "a range past 4 GiB is read from the right place",
  inFolder({ "sparse": "" }, (folder) => {
    truncateSync(join(folder, "sparse"), 5 * 2 ** 30);
    appendFileSync(join(folder, "sparse"), LARGE);
    return serving(new Router().mount("/files", staticFiles(folder)), async (url) => {
      const response = await fetch(url("/files/sparse"), {
        headers: { range: `bytes=${5 * 2 ** 30}-` },
      });
      assert.ok(LARGE.equals(Buffer.from(await response.arrayBuffer())));
    });
  }),
);

test(
  "a browser shows a page, reads its events and names its download",
  browserTest,
  inFolder({ "index.html": '<a href="/report">Report</a>', "data": "1,2" }, (folder) => {
    const left = deferred();
    const router = new Router().use(compress({ threshold: 0 })).mount("/site", staticFiles(folder));
    router.get(
      "/report",
      (request) => file(request, join(folder, "data"), { downloadName: "отчёт 1.csv" }),
    );
    router.get("/events", () =>
      sse(async function* (signal) {
        signal.addEventListener("abort", left.resolve);
        yield { id: 7, event: "note", data: " a\r\nb" };
        await left.promise;
      }));
    return serving(router, (url) =>
      withPage(async (page) => {
        await page.goto(url("/site/"));
        const received = await page.evaluate(() =>
          new Promise((resolve) => {
            const source = new EventSource("/events");
            source.addEventListener("note", ({ lastEventId, data }) => {
              source.close();
              resolve([lastEventId, data]);
            });
          })
        );
        assert.deepEqual(received, ["7", " a\nb"]);
        await left.promise;
        const [download] = await Promise.all([page.waitForEvent("download"), page.click("a")]);
        assert.equal(download.suggestedFilename(), "отчёт 1.csv");
      }));
  }),
);

test(
  "HEAD does not declare a compressed file as empty",
  inFolder(
    { "a.css": "a".repeat(3000) },
    (folder) =>
      serving(new Router().use(compress()).mount("/", staticFiles(folder)), async (at) => {
        const init = { method: "HEAD", headers: { "accept-encoding": "gzip" } };
        const { status, headers } = await fetch(at("/a.css"), init);
        assert.deepEqual([status, headers.get("vary")], [200, "Accept-Encoding"]);
        assert.notEqual(headers.get("content-length"), "0");
      }),
  ),
);
