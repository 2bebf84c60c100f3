import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import zlib from "node:zlib";
import { compress, json, setCookie, sse, staticFiles, stream, text } from "@crax/responses";
import { Router } from "@crax/routing";
import { deferred, get, inFolder } from "./fixtures.js";

const PAGE = "All work and no play. ".repeat(200);
const PLAIN = { headers: { "content-type": "text/plain" } };
const DECODE = { br: zlib.brotliDecompressSync, gzip: zlib.gunzipSync, deflate: zlib.inflateSync };

const through = (response, accept = "gzip", options = {}) =>
  compress(options)(get("/", accept === null ? {} : { "accept-encoding": accept }), () => response);

async function decoded(response) {
  const bytes = Buffer.from(await response.arrayBuffer());
  const encoding = response.headers.get("content-encoding");
  return String(encoding ? DECODE[encoding](bytes) : bytes);
}

test("the coding follows the client's weights, then the server's order", async () => {
  for (
    const [accept, encoding, options] of [
      ["gzip, deflate, br, zstd", "br"],
      ["GZIP", "gzip"],
      ["br;q=0.5, gzip", "gzip"],
      ["*", "br"],
      ["br;q=0, *", "gzip"],
      ["gzip;q=0", null],
      ["deflate", null],
      [";;,=", null],
      [null, null],
      ["br, deflate", "deflate", { encodings: ["deflate", "br"], level: 1 }],
    ]
  ) {
    const response = await through(text(PAGE), accept, options);
    assert.equal(response.headers.get("content-encoding"), encoding, accept);
    assert.equal(response.headers.get("vary"), "Accept-Encoding");
    assert.equal(await decoded(response), PAGE);
  }
});

test("the ETag is weakened, Vary is appended to, and the rest is kept", async () => {
  const headers = { etag: '"1"', vary: "Origin", "content-length": "4402" };
  const original = setCookie(setCookie(json(PAGE, { status: 404, headers }), "a", "1"), "b", "2");
  const response = await through(original);
  assert.equal(response.status, 404);
  assert.equal(response.headers.get("etag"), 'W/"1"');
  assert.equal(response.headers.get("vary"), "Origin, Accept-Encoding");
  assert.equal(response.headers.getSetCookie().length, 2);
  const { byteLength } = await response.arrayBuffer();
  assert.ok(byteLength < 200);
  assert.equal(response.headers.get("content-length"), String(byteLength));
  const again = await through(text(PAGE, { headers: { etag: 'W/"1"', vary: "accept-encoding" } }));
  assert.deepEqual([again.headers.get("etag"), again.headers.get("vary")], [
    'W/"1"',
    "accept-encoding",
  ]);
});

test("events, ranges, images, encoded bodies and no-transform are untouched", async () => {
  for (
    const response of [
      sse([PAGE]),
      text(PAGE, { status: 206 }),
      text(PAGE, { status: 204 }),
      text(PAGE, { headers: { "content-type": "image/png" } }),
      text(PAGE, { headers: { "content-encoding": "br" } }),
      text(PAGE, { headers: { "cache-control": "private, no-transform" } }),
    ]
  ) {
    const before = [...response.headers];
    assert.equal(await through(response), response);
    assert.deepEqual([...response.headers], before);
  }
});

test("the threshold and the filter decide what is compressed", async () => {
  const small = await through(text("short"));
  assert.deepEqual([small.headers.has("content-encoding"), await small.text()], [false, "short"]);
  assert.ok(
    (await through(text("short"), "gzip", { threshold: 0 })).headers.has("content-encoding"),
  );
  const filtered = await through(text(PAGE), "gzip", { filter: (type) => type !== "text/plain" });
  assert.equal(filtered.headers.has("content-encoding"), false);
  assert.throws(() => compress({ encodings: ["zip"] }), /"zip"/);
  assert.throws(() => compress({ level: 12 }), /"level"/);
});

for (const encoding of ["gzip", "br"]) {
  test(`${encoding}: a live stream is flushed at once, and stops when the client leaves`, async () => {
    const left = deferred();
    const response = await through(
      stream(async function* (signal) {
        signal.addEventListener("abort", left.resolve);
        yield "first";
        await left.promise;
      }, PLAIN),
      encoding,
    );
    const reader = response.body.getReader();
    const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
    const finishFlush = encoding === "br" ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH;
    assert.equal(String(DECODE[encoding]((await reader.read()).value, { finishFlush })), "first");
    await reader.cancel();
    await left.promise;
  });

  test(`${encoding}: a long stream arrives whole, and is not read far ahead`, async () => {
    const chunks = Array.from({ length: 40 }, () => randomBytes(30_000).toString("hex"));
    let produced = 0;
    const response = await through(
      stream(function* () {
        for (const chunk of chunks) yield (produced++, chunk);
      }, PLAIN),
      encoding,
    );
    assert.ok(produced <= 17);
    assert.equal(await decoded(response), chunks.join(""));
  });
}

test("a stream that fails still breaks the body", async () => {
  const response = await through(stream(function* () {
    yield PAGE;
    throw new Error("broken");
  }, PLAIN));
  await assert.rejects(response.arrayBuffer(), /broken/);
});

test(
  "a compressed file revalidates, and HEAD agrees with GET",
  inFolder({ "a.css": PAGE }, async (folder) => {
    const router = new Router().use(compress()).mount("/static", staticFiles(folder));
    const send = (headers, method) =>
      router.fetch(get("/static/a.css", { "accept-encoding": "gzip", ...headers }, method));
    const response = await send();
    const etag = response.headers.get("etag");
    assert.equal(await decoded(response), PAGE);
    const cached = await send({ "if-none-match": etag });
    assert.deepEqual([cached.status, cached.headers.get("etag")], [304, etag]);
    assert.equal(cached.headers.get("vary"), "Accept-Encoding");
    const head = await send({}, "HEAD");
    assert.deepEqual([head.headers.get("etag"), head.headers.get("content-encoding")], [
      etag,
      "gzip",
    ]);
    assert.equal(await (await send({ range: "bytes=0-2" })).text(), "All");
  }),
);
