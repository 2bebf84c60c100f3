import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { context, contextMiddleware, requestId } from "@crax/context";
import { redirect, setCookie, sse, stream } from "@crax/responses";
import { Router } from "@crax/routing";
import { cors } from "@crax/security";
import { delay, gate, requestHead, settled, until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";

const aborted = (signal) => new Promise((resolve) => signal.addEventListener("abort", resolve));

test("middleware sets a header on Response.redirect()", () => {
  const router = new Router().get("/", () => Response.redirect("http://localhost/next", 302))
    .use(async (_request, next) => {
      const response = await next();
      response.headers.set("x-seen", "yes");
      return response;
    });
  return withServer(router, {}, async ({ raw }) => {
    const head = await raw(requestHead("GET /")).read(/\r\n\r\n/);
    assert.match(head, /^HTTP\/1.1 302/);
    assert.match(head, /^x-seen: yes\r$/im);
    assert.match(head, /^location: http:\/\/localhost\/next\r$/im);
  });
});

test("two cookies and a redirect behind CORS give two Set-Cookie lines", () => {
  const origin = "https://app.example";
  const router = new Router().use(cors({ allowOrigins: [origin] })).get("/", () => {
    const response = redirect("/next");
    setCookie(response, "a", "1", { expires: new Date(2e12) });
    setCookie(response, "b", "2");
    return response;
  });
  return withServer(router, {}, async ({ raw }) => {
    const head = await raw(requestHead("GET /", { origin })).read(/\r\n\r\n/);
    assert.deepEqual(head.match(/(?<=^set-cookie: )\w=\d/gim), ["a=1", "b=2"]);
    assert.match(head, /^access-control-allow-origin: https:\/\/app.example\r$/im);
  });
});

for (const [name, respond] of Object.entries({ stream, sse })) {
  for (const waits of [false, true]) {
    test(`${name}: a client that leaves stops a ${waits ? "waiting" : "busy"} producer`, () => {
      let cleanups = 0;
      let signal;
      async function* produce() {
        try {
          while (true) {
            yield "tick";
            await (waits ? aborted(signal) : delay(2));
          }
        } finally {
          cleanups++;
        }
      }
      const app = (request) => (signal = request.signal, respond(produce()));
      return withServer(app, {}, async ({ raw, errors }) => {
        const client = raw(requestHead("GET /"));
        await client.read(/tick/);
        assert.equal(signal.aborted, false);
        client.socket.destroy();
        await until(() => signal.aborted && cleanups);
        assert.deepEqual([await settled(() => cleanups), errors], [1, []]);
      });
    });
  }

  test(`${name}: a slow reader makes the producer wait`, () => {
    let produced = 0;
    const chunk = "x".repeat(65536);
    function* produce() {
      while (++produced < 4000) yield chunk;
    }
    return withServer(() => respond(produce()), {}, async ({ raw }) => {
      const { socket } = raw(requestHead("GET /"));
      socket.pause();
      await until(() => produced);
      const paused = await settled(() => produced);
      assert.ok(paused < 400, `${paused} chunks went out to a client that reads nothing`);
      socket.resume();
      await until(() => produced > paused);
    });
  });

  test(`${name}: an error after the first chunk is logged and breaks the body`, () => {
    const sent = gate();
    let cleanups = 0;
    async function* produce() {
      try {
        yield "first";
        await sent;
        throw new Error("boom");
      } finally {
        cleanups++;
      }
    }
    return withServer(() => respond(produce()), {}, async ({ raw, errors }) => {
      const client = raw(requestHead("GET /"));
      await client.read(/first/);
      // Bun tells the server nothing, so there the stream writes to the console itself.
      const { error: original } = console;
      console.error = (...parts) => errors.push(parts.at(-1));
      sent.open();
      await until(() => client.closed).finally(() => console.error = original);
      assert.match(client.received, /transfer-encoding: chunked/i);
      assert.doesNotMatch(client.received, /\r\n0\r\n\r\n$/);
      await until(() => errors.length, 2000);
      assert.deepEqual([errors.map(({ message }) => message), cleanups], [["boom"], 1]);
    });
  });
}

test("a client that leaves before the response fires the signal, and the body is cancelled", () => {
  const started = gate();
  let cancelled = 0;
  async function app({ signal }) {
    started.open();
    await aborted(signal);
    return new Response(new ReadableStream({ cancel: () => void cancelled++ }));
  }
  return withServer(app, {}, async ({ raw }) => {
    const client = raw(requestHead("GET /"));
    await started;
    client.socket.destroy();
    assert.equal(await until(() => cancelled), 1);
  });
});

function collectGarbage() {
  if (runtime === "bun") return Bun.gc(true);
  setFlagsFromString("--expose-gc");
  runInNewContext("globalThis.gc?.()");
}

test("the signal still fires when the app has kept nothing else of the request", async () => {
  const copying = { proxy: { trusted: ["loopback"] }, timeouts: { handler: 60_000 } };
  for (const options of [{}, copying]) {
    let kept;
    const app = ({ signal }) => (kept = signal, new Response(new ReadableStream()));
    await withServer(app, options, async ({ raw }) => {
      const client = raw(requestHead("GET /", { "x-forwarded-proto": "https" }));
      await client.read(/200 OK/);
      collectGarbage();
      client.socket.destroy();
      assert.equal(await until(() => kept.aborted, 5000), true);
    });
  }
});

test("a request that ends normally sees no abort, after its body or in its stream", () => {
  async function app(request) {
    const { signal } = request;
    await request.text();
    return stream(async function* () {
      for (let turn = 0; turn < 3; turn++) yield await delay(10).then(() => `${signal.aborted} `);
    });
  }
  return withServer(app, {}, async ({ url }) => {
    const response = await fetch(url, { method: "POST", body: "data" });
    assert.equal(await response.text(), "false false false ");
  });
});

test("each streamed body runs in its own request's context", () => {
  const router = new Router().use(contextMiddleware({ plugins: [requestId()] }))
    .post("/", async (request) => {
      context.set("name", await request.text());
      return stream(async function* () {
        yield await delay(10).then(() => context.get("name"));
      });
    });
  return withServer(router, {}, async ({ url }) => {
    const echo = async (body) => (await fetch(url, { method: "POST", body })).text();
    assert.deepEqual(await Promise.all(["a", "b", "c"].map(echo)), ["a", "b", "c"]);
  });
});

test("the signals of a request's copies fire too, whether made before or after it left", () => {
  const [arrived, outcome] = [gate(), gate()];
  async function app(request) {
    const copies = [new Request(request), request.clone(), new Request(request.url, request)];
    arrived.open(copies.map(({ signal }) => signal.aborted));
    await aborted(copies[0].signal);
    await delay(0);
    copies.push(new Request(request), request.clone());
    outcome.open(copies.map(({ signal }) => signal.aborted && signal.reason.name));
    return new Response();
  }
  return withServer(app, {}, async ({ raw }) => {
    const client = raw(requestHead("GET /"));
    assert.deepEqual(await arrived, [false, false, false]);
    client.socket.destroy();
    assert.deepEqual(await outcome, Array(5).fill("AbortError"));
  });
});
