import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { test } from "node:test";
import zlib from "node:zlib";
import { delay, gate, requestHead, until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";

const TEXT = "row of text\n".repeat(300);
const NEXT = requestHead("GET /next", { connection: "close" });

/** Sends one request, then another on the same connection, and takes the first answer apart. */
function exchange(respond, method = "GET") {
  const app = ({ url }) => url.endsWith("/next") ? new Response("next") : respond();
  return withServer(app, {}, async ({ raw, errors }) => {
    const client = raw(requestHead(`${method} /`));
    await until(() => client.closed || looksComplete(client.received, method));
    client.write(NEXT);
    await until(() => client.closed);
    const [first, second] = client.received.split(/(?=HTTP\/1.1 \d{3})/);
    const cut = first.indexOf("\r\n\r\n");
    const lines = first.slice(0, cut).split("\r\n").slice(1);
    const headers = new Headers(lines.map((line) => line.split(/: ?(.*)/, 2)));
    const sent = first.slice(cut + 4);
    const body = Buffer.from(headers.has("transfer-encoding") ? unchunk(sent) : sent, "latin1");
    const isIntact = second?.endsWith("\r\n\r\nnext") &&
      (method === "HEAD" || Number(headers.get("content-length") ?? body.length) === body.length);
    return { status: Number(first.split(" ")[1]), headers, body, isIntact, errors };
  });
}

function looksComplete(text, method) {
  const cut = text.indexOf("\r\n\r\n") + 4;
  const head = text.slice(0, cut);
  if (cut < 4) return false;
  if (method === "HEAD" || /^\S+ [23]04/.test(head)) return true;
  if (/chunked/i.test(head)) return text.endsWith("\n0\r\n\r\n");
  return text.length - cut >= /content-length: (\d+)/i.exec(head)[1];
}

function unchunk(text) {
  const size = parseInt(text, 16);
  const start = text.indexOf("\r\n") + 2;
  return size > 0 ? text.slice(start, start + size) + unchunk(text.slice(start + size + 2)) : "";
}

function streamOf(chunks, pause) {
  return new ReadableStream({
    async pull(stream) {
      if (pause) await delay(pause);
      if (chunks.length > 0) stream.enqueue(Buffer.from(chunks.shift()));
      else stream.close();
    },
  });
}

const labelled = (name, value) => ({ headers: { [name]: value } });

test("a body that is ready is sent whole, whatever length or framing it declares", async () => {
  const bodies = [() => "héllo", () => Buffer.from("héllo"), () => streamOf(["hé", "llo"])];
  const inits = ["2", "9", "0", "-1", "6, 6"].map((value) => labelled("content-length", value))
    .concat(labelled("transfer-encoding", "gzip, chunked"));
  const answers = await Promise.all(
    bodies.flatMap((body) => inits.map((init) => exchange(() => new Response(body(), init)))),
  );
  for (const { body, isIntact } of answers) {
    assert.deepEqual([`${body}`, isIntact], ["héllo", true]);
  }
});

test("trailers that an upstream announced do not break the answer", async () => {
  const headers = { trailer: "x-sum" };
  for (const method of ["GET", "HEAD"]) {
    for (const [body, status] of [[TEXT, 200], [null, 200], [null, 204]]) {
      const answer = await exchange(() => new Response(body, { status, headers }), method);
      assert.deepEqual([answer.status, answer.isIntact, answer.errors], [status, true, []]);
    }
  }
});

test("an upstream's Connection header cannot keep open what the client closes", async () => {
  for (const connection of ["keep-alive", "Keep-Alive", "Upgrade"]) {
    const app = () => new Response("hi", { headers: { connection } });
    // With a deadline for headers, every runtime serves through node:http.
    for (const options of [{}, { timeouts: { headers: 60_000 } }]) {
      await withServer(app, options, async ({ raw }) => {
        const client = raw(NEXT);
        await until(() => client.closed);
        assert.match(client.received, /^HTTP\/1.1 200 [^]*hi$/);
      });
    }
  }
});

test("a slow stream keeps a true length, and breaks the connection over a false one", async () => {
  await Promise.all([3, 4, 5, 9].map(async (length) => {
    const { headers, body, isIntact, errors } = await exchange(() =>
      new Response(streamOf(["hel", "lo"], 30), labelled("content-length", length))
    );
    // Bun sends every stream in chunks.
    if (runtime === "bun") return assert.deepEqual([`${body}`, isIntact], ["hello", true]);
    assert.equal(headers.get("content-length"), String(length));
    if (length === 5) return assert.deepEqual([`${body}`, isIntact, errors], ["hello", true, []]);
    assert.ok(body.length < length, "the client can tell that the body is incomplete");
    assert.match(errors[0].message, new RegExp(`its Content-Length is ${length}, but`));
  }));
});

test("an answer without a body leaves the connection in step", async () => {
  const empty = (status) => () => new Response(null, { status, ...labelled("content-length", 9) });
  const [ok, none, cached, head] = await Promise.all(
    [
      exchange(empty(200)),
      exchange(empty(204)),
      exchange(empty(304)),
      exchange(empty(200), "HEAD"),
    ],
  );
  assert.ok(ok.isIntact && none.isIntact && head.isIntact);
  assert.equal(none.headers.get("content-length"), null);
  assert.deepEqual([cached.body.length, head.headers.get("content-length")], [0, "9"]);
});

const codecs = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  br: [zlib.brotliCompressSync, zlib.brotliDecompressSync],
  deflate: [zlib.deflateSync, zlib.inflateSync],
  ...zlib.zstdCompressSync && { zstd: [zlib.zstdCompressSync, zlib.zstdDecompressSync] },
};

async function withUpstream(coding, bytes, use) {
  const server = createServer((_incoming, outgoing) => {
    const headers = { "content-encoding": coding, "content-length": bytes.length };
    outgoing.writeHead(200, headers).end(bytes);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  await use(`http://127.0.0.1:${server.address().port}`).finally(() => {
    server.closeAllConnections();
    server.close();
  });
}

const relays = [
  (upstream) => upstream,
  (upstream) => new Response(upstream.body, upstream),
  async (upstream) => new Response(await upstream.arrayBuffer(), upstream),
];

for (const [coding, [encode, decode]] of Object.entries(codecs)) {
  test(`a fetched ${coding} body is labelled as what it is, copied or not`, async () => {
    const image = Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), Buffer.alloc(200_000, 7)]);
    await Promise.all(
      [Buffer.from(TEXT), Buffer.from("[]"), image].map((content) =>
        withUpstream(coding, encode(content), (url) =>
          Promise.all(relays.map(async (relay) => {
            const { headers, body, isIntact } = await exchange(() => fetch(url).then(relay));
            assert.ok(isIntact);
            assert.ok(content.equals(headers.has("content-encoding") ? decode(body) : body));
          })))
      ),
    );
  });

  test(`a body that is ${coding} keeps its label and its bytes`, async () => {
    const bodies = ["", "a", TEXT].map((text) => encode(text)).flatMap((bytes) => [
      [bytes, bytes],
      [bytes, streamOf([bytes.subarray(0, 1), bytes.subarray(1)], 5)],
    ]);
    await Promise.all(bodies.map(async ([bytes, content]) => {
      const { headers, body, isIntact } = await exchange(() =>
        new Response(content, labelled("content-encoding", coding))
      );
      assert.deepEqual([headers.get("content-encoding"), body, isIntact], [coding, bytes, true]);
    }));
  });
}

test("a range of encoded bytes and an unknown coding keep their label", async () => {
  for (const [status, coding] of [[206, "gzip"], [200, "aes128gcm"]]) {
    const init = { status, ...labelled("content-encoding", coding) };
    const { headers } = await exchange(() => new Response("middle", init));
    assert.equal(headers.get("content-encoding"), coding);
  }
});

test("an event stream's head does not wait to see whether its events are encoded", async () => {
  const EVENT = "data: hello\n\n";
  for (const [coding, [encode]] of Object.entries(codecs)) {
    for (const bytes of [Buffer.from(EVENT), encode(EVENT)]) {
      let stream;
      const headers = { "content-type": "text/event-stream", "content-encoding": coding };
      const app = () =>
        new Response(new ReadableStream({ start: (own) => void (stream = own) }), { headers });
      await withServer(app, {}, async ({ raw, errors }) => {
        const client = raw(requestHead("GET /"));
        // Bun sends no head before the first chunk.
        await (runtime === "bun" ? until(() => stream).then(() => delay(30)) : client.read(/200/));
        stream.enqueue(bytes);
        const answer = await client.read(
          runtime === "bun" ? /\r\n\r\n./ : /\r\nd\r\ndata: hello\n\n/,
        );
        assert.equal(/content-encoding/i.test(answer), !answer.includes(`\r\n${EVENT}`));
        assert.deepEqual(errors, []);
      });
    }
  }
});

test("a client that leaves before the first encoded byte cancels the body", () => {
  const [started, cancelled] = [gate(), gate()];
  const app = () => {
    started.open();
    const body = new ReadableStream({ cancel: () => cancelled.open() });
    return new Response(body, labelled("content-encoding", "gzip"));
  };
  return withServer(app, {}, async ({ raw }) => {
    const client = raw(requestHead("GET /"));
    await started;
    client.socket.destroy();
    await cancelled;
  });
});

test("another library's response is sent, returned or thrown", async () => {
  const foreign = () => ({
    [Symbol.toStringTag]: "Response",
    status: 403,
    headers: [["set-cookie", "a=1"], ["set-cookie", "b=2"]],
    body: Readable.from([Buffer.from("No "), Buffer.from("entry")]),
  });
  for (const respond of [foreign, () => Promise.reject(foreign())]) {
    const { status, headers, body } = await exchange(respond);
    assert.deepEqual([status, headers.getSetCookie(), `${body}`], [
      403,
      ["a=1", "b=2"],
      "No entry",
    ]);
  }
});

test("a shutdown does not mark a shared response", () => {
  const shared = new Response(null, { status: 204 });
  const app = ({ url }) => url.endsWith("/text") ? new Response("text") : shared;
  return withServer(app, { shutdownDelay: 500 }, async ({ raw, close }) => {
    close();
    const [empty, text] = ["/", "/text"].map((path) => raw(requestHead(`GET ${path}`)));
    assert.match(await empty.read(/\r\n\r\n/), /connection: close/i);
    assert.match(await text.read(/text$/), /content-type: text\/plain/i);
    assert.deepEqual([...shared.headers], []);
  });
});
