import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { sse, stream } from "@crax/responses";
import { deferred, readText } from "./fixtures.js";

test("stream takes iterables, streams and functions, of text and bytes", async () => {
  const chunks = ["é", "", Uint8Array.of(33)];
  async function* generate() {
    yield* chunks;
  }
  for (const source of [chunks, generate(), generate, new Blob(["é!"]).stream()]) {
    const response = stream(source);
    assert.equal(response.headers.get("content-type"), "application/octet-stream");
    assert.equal(await response.text(), "é!");
  }
  const page = stream([], { status: 202, headers: { "content-type": "text/html" } });
  assert.deepEqual([page.status, page.headers.get("content-type")], [202, "text/html"]);
});

test("a source that is not a sequence of chunks is named", async () => {
  for (const source of ["text", new Uint8Array(1), Promise.resolve([]), null]) {
    assert.throws(() => stream(source), /not an iterable/);
  }
  await assert.rejects(stream(() => 1).body.getReader().read(), /did not return an iterable/);
});

for (const make of [stream, (source) => sse(source, { pingInterval: 0 })]) {
  const kind = make === stream ? "stream" : "sse";

  test(`${kind}: the producer waits for a slow reader, and cleans up once`, async () => {
    let produced = 0, cleanups = 0;
    const reader = make(function* () {
      try {
        while (true) yield String(++produced);
      } finally {
        cleanups++;
      }
    }).body.getReader();
    await reader.read();
    await reader.read();
    await sleep(20);
    assert.equal(produced, 2);
    await reader.cancel();
    await reader.cancel();
    assert.deepEqual([produced, cleanups], [2, 1]);
  });

  test(`${kind}: leaving while the producer waits fires its signal`, async () => {
    const waiting = deferred(), cleaned = deferred();
    const reader = make(async function* (signal) {
      try {
        waiting.resolve();
        await sleep(60_000, undefined, { signal });
        yield "late";
      } finally {
        cleaned.resolve(signal.aborted);
      }
    }).body.getReader();
    const read = reader.read();
    await waiting.promise;
    await reader.cancel();
    assert.equal(await cleaned.promise, true);
    assert.equal((await read).done, true);
  });

  test(`${kind}: a producer that ignores the signal does not hold up cancel`, async () => {
    const waiting = deferred(), wake = deferred(), cleaned = deferred();
    let resumed = false;
    const reader = make((async function* () {
      try {
        waiting.resolve();
        yield await wake.promise;
        resumed = true;
      } finally {
        cleaned.resolve();
      }
    })()).body.getReader();
    reader.read();
    await waiting.promise;
    await reader.cancel();
    wake.resolve("late");
    await cleaned.promise;
    assert.equal(resumed, false);
  });

  test(`${kind}: a normal end fires no signal`, async () => {
    let given;
    await make((signal) => (given = signal, ["a"])).text();
    assert.equal(given.aborted, false);
  });

  test(`${kind}: a throw or a bad item breaks the body, after cleanup`, async () => {
    for (const reason of [/broken/, /Cannot (stream|send)/]) {
      let cleanups = 0;
      const reader = make(function* () {
        try {
          yield "first";
          if (reason.test("broken")) throw new Error("broken");
          yield 7;
        } finally {
          cleanups++;
        }
      }).body.getReader();
      assert.match(await readText(reader), /first/);
      await assert.rejects(reader.read(), reason);
      assert.equal(cleanups, 1);
    }
  });

  test(`${kind}: the producer and its cleanup run in the creator's context`, async () => {
    const storage = new AsyncLocalStorage(), seen = [];
    const response = storage.run("own", () =>
      make(async function* (signal) {
        signal.addEventListener("abort", () => seen.push(storage.getStore()));
        try {
          while (true) yield String(seen.push(storage.getStore()));
        } finally {
          seen.push(storage.getStore());
        }
      }));
    await storage.run("other", async () => {
      const reader = response.body.getReader();
      await reader.read();
      await reader.read();
      await reader.cancel();
    });
    assert.deepEqual(seen, ["own", "own", "own", "own"]);
  });
}

test("an unsent body starts no function, and releases a source that is already open", async () => {
  let started = false, cancels = 0;
  await stream(() => (started = true, [])).body.cancel();
  const open = () => new ReadableStream({ cancel: () => void cancels++ });
  await stream(open()).body.cancel();
  stream(open(), { status: 204 });
  const reader = stream(open()).body.getReader();
  reader.read();
  await sleep(1);
  await reader.cancel();
  assert.deepEqual([started, cancels], [false, 3]);
});

test("a cleanup that fails after the client has left is logged", async () => {
  const failure = new Error("release failed"), logged = [];
  const source = {
    [Symbol.asyncIterator]: () => ({
      next: () => ({ value: "a" }),
      return: () => Promise.reject(failure),
    }),
  };
  const { error } = console;
  console.error = (...args) => logged.push(args.at(-1));
  try {
    await stream(source).body.cancel();
  } finally {
    console.error = error;
  }
  assert.deepEqual(logged, [failure]);
});
