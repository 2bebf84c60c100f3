import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { json, staticFiles, text } from "@crax/responses";
import { Router } from "@crax/routing";
import { delay, withServer } from "../support/loopback.js";

test("text() and json() are sent with their length and later headers, and HEAD has no body", () => {
  const router = new Router().use(async (_request, next) => {
    const response = await next();
    response.headers.append("set-cookie", "b=2");
    return response;
  })
    .get("/json", () => json("é😀", { status: 201, headers: { "set-cookie": "a=1" } }))
    .get("/lone", () => text("\ud800"));
  return withServer(router, {}, async ({ url }) => {
    for (const [method, body] of [["GET", '"é😀"'], ["HEAD", ""]]) {
      const response = await fetch(`${url}/json`, { method });
      assert.deepEqual([response.status, await response.text()], [201, body]);
      assert.equal(response.headers.get("content-length"), "8");
      assert.deepEqual(response.headers.getSetCookie(), ["a=1", "b=2"]);
    }
    assert.equal(await (await fetch(`${url}/lone`)).text(), "\ufffd");
  });
});

test("a middleware that overwrites the chunks of a cached file does not spoil the cache", async () => {
  const folder = mkdtempSync(join(tmpdir(), "crax-"));
  const content = new Uint8Array(randomBytes(100_000));
  writeFileSync(join(folder, "file.bin"), content);
  const router = new Router().use(async (_request, next, { query }) => {
    const response = await next();
    if (!query.has("blank")) return response;
    const blank = new TransformStream({ transform: (chunk, out) => out.enqueue(chunk.fill(0)) });
    return new Response(response.body.pipeThrough(blank), response);
  }).mount("/", staticFiles(folder));
  // Only a file that has settled is cached.
  await delay(1100);
  await withServer(router, {}, async ({ url }) => {
    const read = async (search) => (await fetch(`${url}/file.bin${search}`)).bytes();
    assert.deepEqual(await read(""), content);
    assert.deepEqual(await read("?blank"), new Uint8Array(content.length));
    const response = await fetch(`${url}/file.bin`);
    assert.equal(response.headers.get("content-length"), "100000");
    assert.deepEqual(await response.bytes(), content);
  }).finally(() => rmSync(folder, { recursive: true }));
});

test("a header of text() is sent as Latin-1, like that of any response", () =>
  withServer(() => text("é", { headers: { "x-name": "café" } }), {}, async ({ url }) => {
    const response = await fetch(url);
    assert.deepEqual([response.headers.get("x-name"), await response.text()], ["café", "é"]);
  }));

test("text() can be sent only once, and its clones as often as needed", () => {
  const shared = text("shared");
  const router = new Router().get("/clone", () => shared.clone()).get("/", () => shared);
  return withServer(router, {}, async ({ url, errors }) => {
    const bodies = [];
    for (const path of ["/clone", "/clone", "/", "/"]) {
      bodies.push(await (await fetch(url + path)).text());
    }
    assert.deepEqual(bodies, ["shared", "shared", "shared", "Internal Server Error"]);
    assert.equal(errors.length, 1);
  });
});
