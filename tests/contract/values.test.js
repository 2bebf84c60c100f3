import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createReadStream, readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { Response as LibraryResponse } from "undici/index-fetch.js";
import * as crax from "@crax/crax";
import { withServer } from "../support/loopback.js";

const PAGE = "A line of text.\n".repeat(200);
const labelled = (charset) => ({ headers: { "content-type": `text/plain; charset=${charset}` } });

/** What a client gets from a handler, with the errors that were logged. */
function answerOf(handler, { middleware, method, full } = {}) {
  const logged = [];
  const logError = (error) => logged.push(error.message);
  const app = full
    ? new crax.Crax({ secret: crypto.randomUUID(), accessLog: false, logError })
    : new crax.Router({ logError });
  return withServer(app.route("/", handler, { middleware }), {}, async ({ url }) => {
    const response = await fetch(url, { method });
    const bytes = Buffer.from(await response.arrayBuffer());
    return { status: response.status, headers: response.headers, bytes, text: `${bytes}`, logged };
  });
}

async function assertRefused(handler, reason) {
  const { status, logged } = await answerOf(handler);
  assert.equal(status, 500);
  assert.match(logged[0], reason);
}

test("another library's response is sent as it is, however it becomes the answer", async () => {
  const headers = [["set-cookie", "a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT"], [
    "set-cookie",
    "b=2",
  ]];
  const library = () => new LibraryResponse("No entry", { status: 403, headers });
  class WithNodeStream {
    status = 403;
    headers = Object.assign([["set-cookie", "joined"]], {
      raw: () => ({ "set-cookie": headers.map(([, line]) => line) }),
    });
    body = Readable.from([Buffer.from("No "), Buffer.from("entry")]);
    arrayBuffer = () => new Response(this.body).arrayBuffer();
  }
  for (const make of [library, () => new WithNodeStream()]) {
    for (
      const [handler, middleware] of [
        [make],
        [make, [crax.cors()]],
        [() => Promise.reject(make())],
        [() => ({ toResponse: make })],
        [() => ({ toResponse: () => Promise.resolve(make()) }), [crax.cors()]],
        [() => "unused", [crax.cors(), make]],
        [crax.endpoint({}, make)],
        [
          class extends crax.BaseView {
            post() {
              return make();
            }
          },
        ],
      ]
    ) {
      const answer = await answerOf(handler, { middleware, method: "POST" });
      assert.deepEqual([answer.status, answer.text], [403, "No entry"]);
      assert.deepEqual(answer.headers.getSetCookie(), headers.map(([, line]) => line));
    }
  }
});

test("what JSON or text would empty is refused", async () => {
  class Hidden {
    #total = 1;
    get total() {
      return this.#total;
    }
  }
  for (const value of [new WeakMap(), /a/, new Hidden(), new SharedArrayBuffer(1)]) {
    await assertRefused(() => value, /Cannot convert the returned/);
  }
  for (const value of [new Map([[1, 2]]), new Set([1]), Promise.resolve(1), new Response("a")]) {
    assert.throws(() => crax.json(value), /would be sent as \{\}/);
  }
  for (const value of [{ a: 1 }, Promise.resolve("a")]) {
    assert.throws(() => crax.html(value), /not a string or bytes/);
  }
  await assertRefused(() => ({ toResponse: () => ({ status: 403 }) }), /instead of a Response/);
  for (
    const [value, text] of [[new (class {})(), "{}"], [0, "0"], [true, "true"], [
      new Date(0),
      '"1970-01-01T00:00:00.000Z"',
    ]]
  ) {
    assert.equal((await answerOf(() => value)).text, text);
  }
});

test("text is sent in the charset that it is labelled with", async () => {
  for (
    const [charset, text, hex] of [
      ["iso-8859-1", "é", "e9"],
      ['"ISO-8859-1"', "é", "e9"],
      ["windows-1252", "€é", "80e9"],
      ["koi8-r", "да", "c4c1"],
      ["utf-16le", "aé", "6100e900"],
      ["utf-16be", "aé", "006100e9"],
      ["shift_jis", "a", "61"],
      ["UTF-8", "é", "c3a9"],
    ]
  ) {
    const init = labelled(charset);
    for (
      const handler of [
        () => crax.text(text, init),
        () => crax.stream([text], init),
        () => new crax.HttpError(400, { content: text, ...init }),
      ]
    ) {
      assert.equal(
        (await answerOf(handler, { middleware: [crax.cors()] })).bytes.toString("hex"),
        hex,
        charset,
      );
    }
  }
});

test("text that its charset cannot hold is refused", async () => {
  for (
    const [charset, text] of [["iso-8859-1", "€"], ["us-ascii", "é"], ["shift_jis", "日"], [
      "utf-32",
      "a",
    ], ["unheard-of", "é"]]
  ) {
    assert.throws(() => crax.text(text, labelled(charset)), /Cannot send text as/);
  }
  await assertRefused((_request, { respond }) => respond("é", labelled("latin1")), /as latin1/);
  const state = { templates: { render: () => "é" } };
  await assert.rejects(crax.render({ state }, "page", {}, labelled("latin1")), /as latin1/);
});

test("a plain generator gives events or chunks by what it yields", async () => {
  let closed = 0;
  function* events() {
    try {
      yield* [{ data: "a" }, "b"];
    } finally {
      closed++;
    }
  }
  const answer = await answerOf(events, { full: true });
  assert.match(answer.headers.get("content-type"), /^text\/event-stream/);
  assert.equal(answer.text, "data: a\n\ndata: b\n\n");
  await assertRefused(events, /return sse\(generator\)/);
  assert.equal(closed, 2);
  const chunks = function* () {
    yield* ["a,", Buffer.from("b")];
  };
  assert.equal((await answerOf(chunks, { full: true })).text, "a,b");
  const guarded = function* () {
    yield crax.json(1).ok && assert.fail(new crax.HttpError(403));
  };
  assert.equal((await answerOf(guarded)).status, 403);
});

test("a Node stream is sent as bytes where async iterables are events", async () => {
  const path = new URL(import.meta.url);
  const { text } = await answerOf(() => createReadStream(path), { full: true });
  assert.equal(text, readFileSync(path, "utf8"));
});

test("headers that came with another body do not describe the new one", () => {
  const headers = { "content-encoding": "gzip", "content-type": "text/plain" };
  return withServer(() => new Response(gzipSync(PAGE), { headers }), {}, async ({ url }) => {
    for (
      const make of [
        (upstream) => upstream,
        async (upstream) => crax.text(await upstream.text(), upstream),
        async (upstream) =>
          crax.text(await upstream.text(), { headers: Object.fromEntries(upstream.headers) }),
        async (upstream, { respond }) => respond(await upstream.text(), upstream),
      ]
    ) {
      for (const middleware of [[], [crax.compress()]]) {
        for (const accepted of ["gzip", "identity"]) {
          const init = { headers: { "accept-encoding": accepted } };
          const handler = async (_request, info) => make(await fetch(url, init), info);
          // Deno's fetch leaves a body encoded if it asked for none, so its text is not the page.
          if (accepted === "identity" && make.constructor !== Function) continue;
          assert.equal((await answerOf(handler, { middleware })).text, PAGE, `${make} ${accepted}`);
        }
      }
    }
  });
});

test("a returned stream may hold text, and any kind of bytes", async () => {
  const chunks = () => ["é", "", Buffer.from("a"), Uint8Array.of(98).buffer, Int8Array.of(99)];
  const handler = () =>
    new ReadableStream({
      start(stream) {
        for (const chunk of chunks()) stream.enqueue(chunk);
        stream.close();
      },
    });
  for (const full of [false, true]) assert.equal((await answerOf(handler, { full })).text, "éabc");
});

test("a returned stream is cancelled while it waits", async () => {
  const reasons = [];
  const source = new ReadableStream({ cancel: (reason) => void reasons.push(reason) });
  const { body } = await new crax.Router().get("/", () => source).fetch(new Request("http://a/"));
  const reader = body.getReader();
  const pending = reader.read();
  await new Promise((resolve) => setTimeout(resolve));
  await reader.cancel("left");
  assert.deepEqual([reasons, (await pending).done], [["left"], true]);
});
