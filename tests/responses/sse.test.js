import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { sse } from "@crax/responses";
import { seededRandom } from "../support/random.js";
import { deferred, readText } from "./fixtures.js";

const wire = (...events) => sse(events, { pingInterval: 0 }).text();

test("events carry headers that keep caches and proxies from holding them", () => {
  const response = sse([], { status: 201, headers: { "x-a": "1" } });
  assert.equal(response.status, 201);
  assert.deepEqual(Object.fromEntries(response.headers), {
    "content-type": "text/event-stream; charset=utf-8",
    "cache-control": "no-cache",
    "x-accel-buffering": "no",
    "x-a": "1",
  });
});

test("every field is written, and data that is not text becomes JSON", async () => {
  assert.equal(
    await wire({ comment: "a\nb", id: 0, event: "tick", retry: 500, data: { n: 1 } }, "plain"),
    ': a\n: b\nid: 0\nevent: tick\nretry: 500\ndata: {"n":1}\n\ndata: plain\n\n',
  );
  assert.equal(await wire({ event: "reload" }, { id: 1 }), "event: reload\ndata: \n\nid: 1\n\n");
});

test("any line break in data makes one data line, so text stays text", async () => {
  assert.equal(await wire("a\rb\r\nc\n"), "data: a\ndata: b\ndata: c\ndata: \n\n");
  const random = seededRandom(7);
  for (let round = 0; round < 200; round++) {
    const data = random.list(0, 9, () => random.pick(["\r", "\n", " ", ":", "id: 1", "$&", "é"]))
      .join("");
    const lines = (await wire({ data })).slice(0, -2).split(/\r\n?|\n/);
    assert.ok(lines.every((line) => line.startsWith("data: ")));
    assert.equal(lines.map((line) => line.slice(6)).join("\n"), data.replace(/\r\n?/g, "\n"));
  }
});

test("a malformed event is refused", async () => {
  for (
    const [event, reason] of [
      [{ id: "1\ndata: x" }, /"id" contains/],
      [{ id: "\0" }, /"id" contains/],
      [{ event: "a\rb" }, /"event" contains/],
      [{ retry: "1\n" }, /"retry"/],
      [{ price: 3 }, /"price" is not a field/],
      [{ data: () => {} }, /no JSON form/],
    ]
  ) await assert.rejects(sse([event]).body.getReader().read(), reason);
  assert.throws(() => sse([], { pingInterval: -1 }), /pingInterval/);
  assert.throws(() => sse([], { pingInterval: Infinity }), /pingInterval/);
});

test("a quiet stream is pinged, no event is lost, and unread pings do not pile up", async () => {
  const news = deferred();
  const reader = sse(async function* () {
    yield await news.promise;
  }, { pingInterval: 2 }).body.getReader();
  for (let count = 0; count < 3; count++) assert.equal(await readText(reader), ": ping\n\n");
  await sleep(60);
  news.resolve("news");
  assert.equal(await readText(reader) + await readText(reader), ": ping\n\ndata: news\n\n");
  assert.equal((await reader.read()).done, true);
});

test("a stream that starts quietly sends an early ping, which carries the headers out", async () => {
  const reader = sse(new ReadableStream(), { pingInterval: 3_600_000 }).body.getReader();
  assert.equal(await readText(reader), ": ping\n\n");
  await reader.cancel();
});
