import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import {
  existsSync,
  readdirSync,
  readlinkSync,
  renameSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { file, HttpError } from "@crax/responses";
import { seededRandom } from "../support/random.js";
import { get, inFolder } from "./fixtures.js";

const DIGITS = "0123456789".repeat(10);
const LARGE = randomBytes(700_001);
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

/** A test body that gets a function to request a 100-byte file, and the file's path. */
const withDigits = (use) =>
  inFolder({ "digits.txt": DIGITS }, (folder) => {
    const path = join(folder, "digits.txt");
    utimesSync(path, 1e9 + 0.5, 1e9 + 0.5);
    return use((headers, options, method) => file(get("/", headers, method), path, options), path);
  });
const withLarge = (use) => inFolder({ large: LARGE }, (folder) => use(join(folder, "large")));
const MODIFIED = "Sun, 09 Sep 2001 01:46:40 GMT";
const EARLIER = "Sun, 09 Sep 2001 01:46:39 GMT";

test(
  "a file has its type, length and validators; HEAD has them and no body",
  withDigits(async (send, path) => {
    const response = await send();
    assert.equal(response.headers.get("content-type"), "text/plain; charset=utf-8");
    assert.equal(response.headers.get("content-length"), "100");
    assert.equal(response.headers.get("last-modified"), MODIFIED);
    assert.equal(response.headers.get("accept-ranges"), "bytes");
    assert.match(response.headers.get("etag"), /^".+"$/);
    const head = await send({ range: "bytes=0-1" }, {}, "HEAD");
    assert.deepEqual([head.status, head.body, [...head.headers]], [200, null, [
      ...response.headers,
    ]]);
    assert.equal(await response.text(), DIGITS);
    assert.equal(await (await file(get(), pathToFileURL(path))).text(), DIGITS);
  }),
);

test(
  "conditions give 304 and 412 in the standard order",
  withDigits(async (send, path) => {
    const etag = (await send()).headers.get("etag");
    for (
      const [headers, status] of [
        [{ "if-none-match": etag }, 304],
        [{ "if-none-match": `"a,b", W/${etag}` }, 304],
        [{ "if-none-match": "*" }, 304],
        [{ "if-none-match": etag, range: "bytes=100-" }, 304],
        [{ "if-none-match": '"old"', "if-modified-since": MODIFIED }, 200],
        [{ "if-modified-since": MODIFIED }, 304],
        [{ "if-modified-since": "Fri, 10 Jul 2122 12:05:43 GMT" }, 304],
        [{ "if-modified-since": "Sun Sep  9 01:46:40 2001" }, 304],
        [{ "if-modified-since": EARLIER }, 200],
        [{ "if-modified-since": "2999" }, 200],
        [{ "if-match": etag, "if-unmodified-since": EARLIER }, 200],
        [{ "if-match": `W/${etag}` }, 412],
        [{ "if-unmodified-since": EARLIER }, 412],
        [{ "if-unmodified-since": MODIFIED }, 200],
      ]
    ) assert.equal((await send(headers)).status, status, JSON.stringify(headers));

    const cached = await send({ "if-none-match": etag }, {
      headers: { "cache-control": "private" },
    });
    assert.deepEqual([cached.body, cached.headers.get("etag")], [null, etag]);
    assert.equal(cached.headers.get("cache-control"), "private");
    assert.equal(cached.headers.has("content-length"), false);
    assert.equal((await send({ "if-none-match": etag }, {}, "POST")).status, 200);
    assert.equal((await send({ "if-none-match": etag }, { status: 404 })).status, 404);
    writeFileSync(path, "x".repeat(100));
    assert.equal((await send({ "if-none-match": etag })).status, 200);
  }),
);

test(
  "single ranges",
  withDigits(async (send) => {
    const etag = (await send()).headers.get("etag");
    for (
      const [headers, status, range, body] of [
        [{ range: "bytes=-10" }, 206, "bytes 90-99/100", "0123456789"],
        [{ range: "bytes=90-500" }, 206, "bytes 90-99/100", "0123456789"],
        [{ range: "bytes=-500" }, 206, "bytes 0-99/100", DIGITS],
        [{ range: "bytes=1-2,2-4,200-" }, 206, "bytes 1-4/100", "1234"],
        [{ range: "bytes=100-" }, 416, "bytes */100", ""],
        [{ range: "bytes=-0" }, 416, "bytes */100", ""],
        [{ range: "nonsense" }, 200, null, DIGITS],
        [{ range: "bytes=5-1" }, 200, null, DIGITS],
        [{ range: "lines=0-1" }, 200, null, DIGITS],
        [{ range: "bytes=1-1", "if-range": etag }, 206, "bytes 1-1/100", "1"],
        [{ range: "bytes=1-1", "if-range": MODIFIED }, 206, "bytes 1-1/100", "1"],
        [{ range: "bytes=1-1", "if-range": '"stale"' }, 200, null, DIGITS],
        [{ range: "bytes=1-1", "if-range": `W/${etag}` }, 200, null, DIGITS],
        [{ range: "bytes=1-1", "if-range": EARLIER }, 200, null, DIGITS],
      ]
    ) {
      const response = await send(headers);
      const actual = [
        response.status,
        response.headers.get("content-range"),
        await response.text(),
      ];
      assert.deepEqual(actual, [status, range, body], JSON.stringify(headers));
    }
  }),
);

test(
  "several ranges make a multipart body, up to a limit",
  withDigits(async (send) => {
    const response = await send({ range: "bytes=0-1,-2" });
    const [, boundary] = /^multipart\/byteranges; boundary=(.+)$/.exec(
      response.headers.get("content-type"),
    );
    const part = (range, content) =>
      `--${boundary}\r\nContent-Type: text/plain; charset=utf-8\r\n` +
      `Content-Range: bytes ${range}/100\r\n\r\n${content}\r\n`;
    const expected = part("0-1", "01") + part("98-99", "89") + `--${boundary}--\r\n`;
    assert.equal(response.status, 206);
    assert.equal(response.headers.get("content-length"), String(expected.length));
    assert.equal(await response.text(), expected);
    const range = "bytes=" + Array.from({ length: 17 }, (_, n) => `${2 * n}-${2 * n}`);
    assert.equal((await send({ range })).status, 200);
    assert.equal((await send({ range }, { maxRanges: 17 })).status, 206);
  }),
);

test(
  "an empty file",
  inFolder({ empty: "" }, async (folder) => {
    const send = (headers) => file(get("/", headers), join(folder, "empty"));
    const response = await send();
    assert.equal(response.headers.get("content-type"), "application/octet-stream");
    assert.deepEqual([response.headers.get("content-length"), await response.text()], ["0", ""]);
    assert.equal((await send({ range: "bytes=0-" })).status, 416);
    assert.equal((await send({ range: "bytes=-1" })).status, 200);
  }),
);

test(
  "download names",
  withDigits(async (send) => {
    const header = async (options) => (await send({}, options)).headers.get("content-disposition");
    assert.equal(await header({}), null);
    assert.equal(
      await header({ downloadName: "отчёт 1.csv" }),
      `attachment; filename="_____ 1.csv"; filename*=UTF-8''%D0%BE%D1%82%D1%87%D1%91%D1%82%201.csv`,
    );
    assert.match(
      await header({ downloadName: "a.pdf", inline: true }),
      /^inline; filename="?a.pdf"?$/,
    );
    assert.match(await header({ downloadName: '../a"\r\n\ud800' }), /^[ -.0-~]+$/);
  }),
);

test(
  "options set the type and headers",
  withDigits(async (send) => {
    const type = async (options) => (await send({}, options)).headers.get("content-type");
    assert.equal(await type({ contentType: "text/x-log" }), "text/x-log");
    assert.equal(await type({ downloadName: "a.CSV" }), "text/csv; charset=utf-8");
    assert.equal(await type({ downloadName: "a.constructor" }), "text/plain; charset=utf-8");
    assert.equal(await type({ downloadName: "a.html", inline: true }), "text/plain; charset=utf-8");
    const headers = [["ETag", '"v1"'], ["set-cookie", "a=1"], ["set-cookie", "b=2"]];
    const response = await send({ "if-none-match": '"v1"' }, { headers });
    assert.deepEqual([response.status, response.headers.getSetCookie()], [304, ["a=1", "b=2"]]);
    await assert.rejects(send({}, { chunkSize: 0 }), /"chunkSize" is 0/);
  }),
);

test(
  "what is not a file, or lies outside the root, is a 404",
  inFolder({ "root/a": "a", secret: "s" }, async (folder) => {
    const root = join(folder, "root");
    symlinkSync(join(folder, "secret"), join(root, "link"));
    assert.equal(await (await file(get(), "a", { root })).text(), "a");
    for (
      const name of [
        "b",
        ".",
        "a/b",
        "a\0",
        "x".repeat(5000),
        "../secret",
        "link",
        join(folder, "secret"),
      ]
    ) {
      await assert.rejects(file(get(), name, { root }), (error) => {
        assert.ok(error instanceof HttpError);
        assert.deepEqual([error.status, error.content], [404, "Not Found"]);
        return true;
      });
    }
  }),
);

test(
  "a large file and any range of it arrive unchanged",
  withLarge(async (path) => {
    assert.ok(LARGE.equals(await bytesOf(await file(get(), path))));
    const random = seededRandom(3);
    for (let round = 0; round < 25; round++) {
      const start = random.integer(0, LARGE.length - 1), end = start + random.integer(0, 600_000);
      const response = await file(get("/", { range: `bytes=${start}-${end}` }), path);
      const expected = LARGE.subarray(start, end + 1);
      assert.equal(response.headers.get("content-length"), String(expected.length));
      assert.ok(expected.equals(await bytesOf(response)), `${start}-${end}`);
    }
  }),
);

test(
  "a file that is cut or replaced while it is sent breaks the body",
  withLarge(async (path) => {
    const reader = (await file(get(), path, { chunkSize: 1000 })).body.getReader();
    assert.equal((await reader.read()).value.length, 1000);
    truncateSync(path, 300_000);
    await assert.rejects(async () => {
      while (!(await reader.read()).done);
    }, /changed while/);

    const response = await file(get(), path, { chunkSize: 1000 });
    writeFileSync(`${path}.new`, randomBytes(300_000));
    renameSync(`${path}.new`, path);
    await assert.rejects(response.body.getReader().read(), /changed while/);
  }),
);

test(
  "no descriptor outlives a body that is unsent, cancelled or finished",
  { skip: !existsSync("/proc/self/fd") },
  withLarge(async (path) => {
    const openCount = () =>
      readdirSync("/proc/self/fd").filter((fd) => {
        try {
          return readlinkSync(`/proc/self/fd/${fd}`) === path;
        } catch {
          return false;
        }
      }).length;
    await file(get(), path);
    await (await file(get(), path)).arrayBuffer();
    const reader = (await file(get(), path, { chunkSize: 1000 })).body.getReader();
    await reader.read();
    assert.equal(openCount(), 1);
    reader.read();
    await reader.cancel();
    assert.equal(openCount(), 0);
  }),
);
