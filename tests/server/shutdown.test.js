import assert from "node:assert/strict";
import { test } from "node:test";
import { sse, stream } from "@crax/responses";
import { Router } from "@crax/routing";
import { serve, websocket } from "@crax/server";
import { delay, gate, requestHead, until, withServer } from "../support/loopback.js";
import { openSocket } from "../support/websocket-client.js";

const hello = () => new Response("hello");

// A deadline for headers puts Deno and Bun on their node:http.
for (const [variant, timeouts] of [["", {}], [", with a header deadline", { headers: 30_000 }]]) {
  test(`shutdown finishes requests, closes the rest, then runs the hooks${variant}`, () =>
    shutDownWhileBusy(timeouts));
}

function shutDownWhileBusy(timeouts) {
  const [started, finish] = [gate(), gate()];
  const log = [];
  const router = new Router()
    .get("/", hello)
    .get("/slow", () => (started.open(), finish))
    .get("/download", () =>
      stream(async function* () {
        yield "start";
        yield await finish;
      }))
    .get("/events", ({ signal }) =>
      sse(async function* () {
        try {
          yield "first";
          await new Promise((resolve) => signal.addEventListener("abort", resolve));
        } finally {
          log.push("events");
        }
      }))
    .get(
      "/socket",
      websocket(async (socket) => {
        await socket.closed;
        await finish.then(() => delay(100));
        log.push("socket");
      }),
    );
  return withServer(router, { timeouts, onShutdown: () => log.push("hook") }, async (server) => {
    const silent = server.raw();
    const [idle, slow, download, events] = ["/", "/slow", "/download", "/events"]
      .map((path) => server.raw(requestHead(`GET ${path}`)));
    const socket = await openSocket(server, { path: "/socket" });
    await Promise.all([idle.read(/hello/), started, download.read(/start/), events.read(/first/)]);

    const closing = server.close();
    assert.equal(server.close(), closing);
    assert.equal((await socket.closed()).code, 1001);
    await until(() => idle.closed && events.closed && log.length, 5000);
    assert.deepEqual(log, ["events"]);
    await assert.rejects(fetch(server.url));

    finish.open("finished");
    await closing;
    assert.match(await slow.read(/finished/), /^connection: close\r$/im);
    await download.read(/finished\r\n0\r\n\r\n$/);
    silent.write(requestHead("GET /"));
    await until(() => silent.closed);
    assert.doesNotMatch(silent.received, /hello/);
    assert.deepEqual([log, server.errors], [["events", "socket", "hook"], []]);
  });
}

test("busy clients get an answer to everything they send, until the port is closed", () =>
  withServer(hello, {}, async ({ raw, close }) => {
    let answered = 0;
    const post = requestHead("POST /", { "content-length": 0 });
    const clients = Array.from({ length: 8 }, () => raw(post));
    for (const client of clients) {
      client.socket.on("data", () => {
        if (!client.received.endsWith("hello") || /connection: close/i.test(client.received)) {
          return;
        }
        answered++;
        client.received = "";
        client.write(post);
      });
    }
    await until(() => answered > 100);
    await close();
    for (const client of clients) {
      await until(() => client.closed || client.received.endsWith("hello"));
      assert.match(client.received, /^HTTP\/1.1 200[^]*connection: close/i);
    }
  }));

test("a request that never ends cannot hold a shutdown past its deadline", () => {
  const [started, finish] = [gate(), gate()];
  let hooks = 0;
  const options = { shutdownTimeout: 100, onShutdown: () => hooks++ };
  return withServer(() => (started.open(), finish), options, async ({ raw, close, errors }) => {
    raw(requestHead("GET /"));
    await started;
    await close();
    assert.equal(hooks, 1);
    assert.match(errors[0].message, /still busy after 100 ms/);
    finish.open(hello());
  });
});

test("an event stream that starts during a shutdown ends too", () => {
  const [started, finish] = [gate(), gate()];
  async function app() {
    started.open();
    await finish;
    return new Response(new ReadableStream(), { headers: { "content-type": "text/event-stream" } });
  }
  return withServer(app, {}, async ({ raw, close, errors }) => {
    raw(requestHead("GET /"));
    await started;
    const closing = close();
    await delay(100).then(finish.open);
    await closing;
    assert.deepEqual(errors, []);
  });
});

test("during the delay the server is not ready, but serves and sheds its connections", () =>
  withServer(
    () => Response.redirect("http://localhost/"),
    { health: true, shutdownDelay: 1000 },
    async ({ raw, close }) => {
      close();
      const [ready, live, page] = ["/readyz", "/healthz", "/"].map((path) =>
        raw(requestHead(`GET ${path}`))
      );
      await ready.read(/^HTTP\/1.1 503[^]*stopping/);
      await live.read(/^HTTP\/1.1 200/);
      assert.match(await page.read(/\r\n\r\n/), /^HTTP\/1.1 302[^]*connection: close/i);
    },
  ));

function hooks(name, log) {
  return {
    onStartup: () => delay(5).then(() => log.push(`${name} up`)),
    onShutdown: () => delay(5).then(() => log.push(`${name} down`)),
  };
}

test("the app's own hooks run outside those of the options", async () => {
  const log = [];
  const server = await serve({ fetch: hello, ...hooks("app", log) }, {
    port: 0,
    ...hooks("options", log),
  });
  assert.deepEqual(log, ["app up", "options up"]);
  await server[Symbol.asyncDispose]();
  assert.deepEqual(log.slice(2), ["options down", "app down"]);
});

test("a failing hook rejects, and what had started is still shut down", async () => {
  const fail = () => Promise.reject(new Error("hook failed"));
  const log = [];
  const app = { fetch: hello, ...hooks("app", log) };
  await assert.rejects(
    serve(app, { port: 0, ...hooks("options", log), onStartup: fail }),
    /hook failed/,
  );
  await assert.rejects((await serve(app, { port: 0, onShutdown: fail })).close(), /hook failed/);
  assert.deepEqual(log, ["app up", "app down", "app up", "app down"]);
});

for (const [variant, timeouts] of [["", {}], [", with a header deadline", { headers: 30_000 }]]) {
  test(`shutdown lets a slow client take a response that has been written${variant}`, () => {
    const size = 16_000_000;
    const answered = gate();
    const router = new Router().get("/", hello)
      .get("/large", () => (answered.open(), "x".repeat(size)));
    return withServer(router, { timeouts }, async ({ raw, close, errors }) => {
      const [idle, slow] = ["/", "/large"].map((path) => raw(requestHead(`GET ${path}`)));
      slow.socket.pause();
      await Promise.all([idle.read(/hello/), answered]);
      const closing = close();
      await until(() => idle.closed);
      await delay(150);
      slow.socket.resume();
      await closing;
      await until(() => slow.closed || slow.received.length > size);
      assert.ok(slow.received.length > size, `${slow.received.length} bytes`);
      assert.deepEqual(errors, []);
    });
  });
}
