import assert from "node:assert/strict";
import { test } from "node:test";
import { Buffer } from "node:buffer";
import { accessLog, cors, Crax, Router } from "@crax/crax";
import { delay, gate, requestHead, settled, until, withServer } from "../support/loopback.js";

const CHUNKED = { "transfer-encoding": "chunked" };
const chunk = (size) => `${size.toString(16)}\r\n${"x".repeat(size)}\r\n`;
const count = async (request) => new Response(`read ${(await request.arrayBuffer()).byteLength}.`);

const uploads = {
  "with Content-Length": (size) =>
    requestHead("POST /", { "content-length": size }) + "x".repeat(size),
  "without Content-Length": (size) => requestHead("POST /", CHUNKED) + chunk(size) + chunk(0),
};
const apps = {
  "a function": count,
  "a router": new Router().post("/", count),
  "an app that hides the error": (request) =>
    count(request).catch(() => new Response("oops", { status: 500 })),
};

for (const [framing, upload] of Object.entries(uploads)) {
  for (const [name, app] of Object.entries(apps)) {
    test(`5 MB ${framing} against 100 KB gives 413 from ${name}, not a reset`, () =>
      withServer(app, { bodyLimit: 100_000 }, async ({ raw, errors }) => {
        // Like many clients, this one reads only when it has sent everything.
        const client = raw();
        client.socket.pause();
        assert.ifError(await client.write(upload(5_000_000)));
        client.socket.resume();
        assert.match(await client.read(/limit of 100000 bytes/), /^HTTP\/1.1 413/);
        assert.deepEqual(errors, []);
      }));
  }

  test(`the limit is exact ${framing}`, () =>
    withServer(count, { bodyLimit: 1000 }, async ({ raw }) => {
      await raw(upload(1000)).read(/read 1000\./);
      await raw(upload(1001)).read(/^HTTP\/1.1 413/);
    }));

  test(`an unread body ${framing} does not block the answer`, () =>
    withServer(() => new Response("no", { status: 401 }), {}, async ({ raw }) => {
      const client = raw();
      assert.ifError(await client.write(upload(5_000_000)));
      await client.read(/^HTTP\/1.1 401/);
    }));
}

test("fetch sees the 413 of a large upload", () =>
  withServer(count, { bodyLimit: 100_000 }, async ({ url }) => {
    const bytes = new Uint8Array(5_000_000);
    for (const body of [bytes, new Response(bytes).body.pipeThrough(new TransformStream())]) {
      const response = await fetch(url, { method: "POST", body, duplex: "half" });
      assert.match(await response.text(), /over the limit/);
    }
  }));

test("the default limit is 32 MiB", () =>
  withServer(() => new Response("fits"), {}, async ({ raw }) => {
    await raw(requestHead("POST /", { "content-length": 2 ** 25 })).read(/fits/);
    await raw(requestHead("POST /", { "content-length": 2 ** 25 + 1 })).read(/^HTTP\/1.1 413/);
  }));

test("the reader's error has a status, and the router's handler can dress it", () => {
  const router = new Router().post("/", count).onError(
    413,
    (error) => new Response(`${error.status} ${error.toResponse().status}!`, { status: 413 }),
  );
  return withServer(router, { bodyLimit: 10 }, async ({ raw }) => {
    await raw(uploads["without Content-Length"](11)).read(/413 413!/);
  });
});

test("an upload waits for a slow handler", () => {
  const go = gate();
  const megabyte = Buffer.alloc(1e6);
  async function app({ body }) {
    let size = 0;
    for await (const { length } of body) size += await go.then(() => length);
    return new Response(`read ${size}.`);
  }
  return withServer(app, { bodyLimit: 1e9 }, async ({ raw }) => {
    const client = raw(requestHead("POST /", { "content-length": 150e6 }));
    let sent = 0;
    const sending = (async () => {
      for (; sent < 150; sent++) await client.write(megabyte);
    })();
    const waiting = await settled(() => sent);
    go.open();
    await sending;
    await client.read(/read 150000000\./);
    assert.ok(waiting < 64, `${waiting} MB were taken in while the handler read nothing`);
  });
});

test("an upload that breaks off fails its reader, and never looks complete", async () => {
  for (const upload of Object.values(uploads)) {
    const started = gate();
    let outcome;
    const app = async (request) => {
      started.open();
      outcome = await request.text().then(() => "complete", () => "failed");
      return new Response();
    };
    await withServer(app, {}, async ({ raw }) => {
      const client = raw(upload(1000).slice(0, 500));
      await started;
      client.socket.destroy();
      assert.equal(await until(() => outcome), "failed");
    });
  }
});

test("a stalled body gives 408, but time spent in the handler does not count", () =>
  withServer(
    (request) => delay(400).then(() => count(request)),
    { timeouts: { body: 200 } },
    async ({ raw }) => {
      const clients = Object.values(uploads).map((upload) => raw(upload(1000).slice(0, 500)));
      await raw(uploads["with Content-Length"](10)).read(/read 10\./);
      for (const client of clients) assert.match(await client.read(/200 ms/), /^HTTP\/1.1 408/);
    },
  ));

test("a slow handler gives 503, is aborted, and its late body is cancelled", () => {
  let cancelled = false;
  async function app({ url, signal }) {
    if (url.endsWith("/quick")) return new Response("quick");
    await new Promise((resolve) => signal.addEventListener("abort", resolve));
    return new Response(new ReadableStream({ cancel: () => void (cancelled = true) }));
  }
  return withServer(app, { timeouts: { handler: 100 } }, async ({ raw, errors }) => {
    await raw(requestHead("GET /quick")).read(/quick$/);
    await raw(requestHead("GET /slow")).read(/^HTTP\/1.1 503/);
    await until(() => cancelled);
    assert.deepEqual(errors.map(({ message }) => message), [
      "Cannot answer GET /slow: no response after 100 ms",
    ]);
  });
});

test("headers that trickle in, or never start, lose their connection", () =>
  withServer(
    () => delay(900).then(() => new Response("done")),
    { timeouts: { headers: 400 } },
    async ({ raw }) => {
      const [slow, silent, fine] = ["GET / HTTP/1.1\r\nX: ", "", requestHead("GET /")].map(raw);
      const trickle = setInterval(() => slow.write("x"), 50);
      await until(() => slow.closed && silent.closed, 5000).finally(() => clearInterval(trickle));
      assert.match(await fine.read(/done/), /^HTTP\/1.1 200/);
    },
  ));

const ORIGIN = { origin: "https://front.test" };

test("a body that is declared too large passes the log and CORS, and reaches no handler", async () => {
  const log = [];
  const settings = {
    cors: { allowOrigins: [ORIGIN.origin] },
    accessLog: { log: ({ status }) => log.push(status) },
  };
  const routers = [
    new Router().use(accessLog(settings.accessLog), cors(settings.cors)),
    new Crax({ ...settings, secret: "k3Jx9vQ2mZp7Lw4Rt8Yb1Nc6Hd5Fg0Sa", csrf: false }),
  ];
  let calls = 0;
  for (const router of routers) {
    await withServer(router.post("/", () => ++calls), { bodyLimit: 10 }, async ({ raw }) => {
      for (const line of ["POST /", "POST /missing"]) {
        const head = requestHead(line, { ...ORIGIN, "content-length": 11 });
        const answer = await raw(head + "x".repeat(11)).read(/limit of 10 bytes/);
        assert.match(answer, /^HTTP\/1.1 413[^]*allow-origin: https:\/\/front.test/i);
      }
    });
  }
  assert.deepEqual([calls, log], [0, [413, 413, 413, 413]]);
});

test("a 408, a 503 and a corrected 413 keep their CORS headers", () => {
  const router = new Router().use(cors({ allowOrigins: [ORIGIN.origin] }))
    .post("/read", count)
    .post("/hide", apps["an app that hides the error"])
    .get(
      "/slow",
      ({ signal }) => new Promise((_, reject) => signal.onabort = () => reject(signal.reason)),
    );
  const cases = [
    [408, { body: 100 }, requestHead("POST /read", { ...ORIGIN, "content-length": 5 })],
    [413, {}, requestHead("POST /hide", { ...ORIGIN, ...CHUNKED }) + chunk(11) + chunk(0)],
    [503, { handler: 100 }, requestHead("GET /slow", ORIGIN)],
  ];
  return Promise.all(
    cases.map(([status, timeouts, request]) =>
      withServer(router, { bodyLimit: 10, timeouts }, async ({ raw }) => {
        const answer = await raw(request).read(/Cannot/);
        assert.match(answer, new RegExp(`^HTTP/1.1 ${status}[^]*allow-origin: https://front`, "i"));
      })
    ),
  );
});
