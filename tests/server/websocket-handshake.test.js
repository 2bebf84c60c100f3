import assert from "node:assert/strict";
import { test } from "node:test";
import { context, contextMiddleware } from "@crax/context";
import { Router } from "@crax/routing";
import { bearerAuth, cors, sessions } from "@crax/security";
import { websocket, WebSocketView } from "@crax/server";
import { Hono } from "hono";
import { until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";
import { openSocket } from "../support/websocket-client.js";

const greet = (socket) => socket.send(`hello ${socket.protocol}`);
const statusWith = async (server, headers) => (await openSocket(server, { headers })).status;

test("CORS, sessions and a guard run before the upgrade, and their headers are sent", () => {
  const origin = "https://app.example";
  const router = new Router()
    .use(cors({ allowOrigins: [origin] }))
    .use(sessions({ secret: crypto.randomUUID() }))
    .use(async (request, next, { state }) => {
      if (bearerAuth(request) !== "editor") return new Response("no", { status: 403 });
      state.session.set("seen", "yes");
      const response = await next(new Request(request, { headers: new Headers(request.headers) }));
      response.headers.append("set-cookie", "second=2");
      return response;
    })
    .mount(
      "/rooms",
      new Router().get(
        "/{id:int}",
        websocket(async (socket, request, info) => {
          const { params, query, client, state } = info;
          const seen = [params.id, query.get("q"), client.host, await state.session.get("seen")];
          socket.send(JSON.stringify([...seen, request.headers.get("origin")]));
        }, { origins: [origin] }),
      ),
    );
  return withServer(router, {}, async (server) => {
    const open = (authorization) =>
      openSocket(server, { path: "/rooms/7?q=a", headers: { origin, authorization } });
    const anonymous = await open(undefined);
    assert.equal(anonymous.status, 401);
    assert.equal(anonymous.headers.get("access-control-allow-origin"), origin);
    assert.equal((await open("Bearer reader")).status, 403);
    const client = await open("Bearer editor");
    assert.equal(client.headers.getSetCookie().length, 2);
    assert.deepEqual(JSON.parse((await client.take(1))[0]), [7, "a", "127.0.0.1", "yes", origin]);
  });
});

test("middleware can still refuse after the route has accepted", () => {
  let opened = 0;
  const router = new Router().get("/", websocket(() => opened++))
    .use((_request, next) => next().then(() => new Response("no", { status: 403 })));
  return withServer(router, {}, async (server) => {
    assert.deepEqual([await statusWith(server), opened], [403, 0]);
  });
});

test("callbacks run in their own request's context", () => {
  const ended = [];
  class Named extends WebSocketView {
    receive() {
      this.socket.send(context.get("name"));
    }
    disconnect() {
      ended.push(context.get("name"));
    }
  }
  const router = new Router().use(contextMiddleware())
    .use((_request, next, { params }) => (context.set("name", params.name), next()))
    .route("/{name}", Named);
  return withServer(router, {}, async (server) => {
    const clients = await Promise.all(["/a", "/b"].map((path) => openSocket(server, { path })));
    for (const client of clients) client.send("who");
    assert.deepEqual(await Promise.all(clients.map((client) => client.take(1))), [["a"], ["b"]]);
    await server.close();
    assert.deepEqual(ended.sort(), ["a", "b"]);
  });
});

test("accept refuses with false, null, a response or a thrown one", async () => {
  const teapot = () => new Response("tea", { status: 418 });
  const cases = [
    [() => true, 101],
    [() => Promise.resolve(false), 403],
    [() => null, 403],
    [teapot, 418],
    [() => Promise.reject(teapot()), 418],
    [() => Promise.reject(new Error("bug")), 500],
  ];
  for (const [accept, status] of cases) {
    await withServer(websocket(greet, { accept }), {}, async (server) => {
      assert.equal(await statusWith(server), status);
    });
  }
});

test("other origins are refused unless they are allowed", async () => {
  const other = "https://app.example";
  const cases = [
    [undefined, { "http://localhost": 101, "https://localhost": 101, [other]: 403, null: 403 }],
    [undefined, { "http://localhost:81": 403, "http://localhost.example": 403 }],
    [[other], { [other]: 101, "http://localhost": 101, "http://app.example": 403 }],
    [(origin) => origin === other, { [other]: 101, "https://b.example": 403 }],
    [() => Promise.resolve(false), { [other]: 403 }],
    ["*", { [other]: 101 }],
  ];
  for (const [origins, expected] of cases) {
    await withServer(websocket(greet, { origins }), {}, async (server) => {
      for (const [origin, status] of Object.entries(expected)) {
        assert.equal(await statusWith(server, { origin }), status, origin);
      }
    });
  }
});

test("behind a proxy the public origin is the socket's own", () => {
  const app = websocket((socket, _request, { client }) => socket.send(client.host));
  const options = { proxy: { trusted: ["loopback"] }, timeouts: { handler: 10_000 } };
  return withServer(app, options, async (server) => {
    const headers = {
      "x-forwarded-proto": "https",
      "x-forwarded-host": "shop.example",
      "x-forwarded-for": "203.0.113.7",
      origin: "https://shop.example",
    };
    assert.deepEqual(await (await openSocket(server, { headers })).take(1), ["203.0.113.7"]);
    assert.equal(await statusWith(server, { ...headers, origin: "http://shop.example" }), 403);
  });
});

test("the server's order picks the subprotocol", () =>
  withServer(websocket(greet, { protocols: ["v2", "v1"] }), {}, async (server) => {
    const offer = (names) => openSocket(server, { headers: { "sec-websocket-protocol": names } });
    const client = await offer("v0, v1, v2");
    assert.equal(client.headers.get("sec-websocket-protocol"), "v2");
    assert.deepEqual(await client.take(1), ["hello v2"]);
    assert.equal((await offer(undefined)).headers.get("sec-websocket-protocol"), null);
    assert.equal((await offer("v0")).status, 400);
  }));

test("a request that is not a good handshake gets an ordinary answer", () => {
  const router = new Router().get("/", websocket(greet)).get("/page", () => "page");
  assert.deepEqual([router.routes[0].meta.hidden, router.routes[0].methods], [true, ["GET"]]);
  return withServer(router, {}, async (server) => {
    const plain = await openSocket(server, {
      headers: { upgrade: undefined, connection: undefined },
    });
    assert.deepEqual([plain.status, plain.headers.get("upgrade")], [426, "websocket"]);
    assert.equal(await statusWith(server, { "sec-websocket-version": 8 }), 426);
    assert.equal(await statusWith(server, { "sec-websocket-key": "short" }), 400);
    assert.equal((await openSocket(server, { path: "/nope" })).status, 404);
    await (await openSocket(server, { path: "/page" })).connection.read(/page$/);
  });
});

test("it works inside Hono, and with a deadline for headers", async () => {
  const handler = websocket(greet, { protocols: ["v1"] });
  const app = new Hono().get("/", (c) => handler(c.req.raw, c.env));
  for (const options of [{}, { timeouts: { headers: 10_000 } }]) {
    await withServer(app, options, async (server) => {
      const client = await openSocket(server, { headers: { "sec-websocket-protocol": "v0, v1" } });
      assert.deepEqual(await client.take(1), ["hello v1"]);
      assert.equal((await until(() => client.closure)).code, 1000);
    });
  }
});

if (runtime === "deno") {
  test("it works under a bare Deno.serve", async () => {
    const router = new Router().get("/", websocket(greet));
    const listening = { port: 0, hostname: "127.0.0.1", onListen() {} };
    const server = Deno.serve(listening, (request, info) => router.fetch(request, info));
    const socket = new WebSocket(`ws://127.0.0.1:${server.addr.port}/`);
    const messages = [];
    socket.onmessage = ({ data }) => messages.push(data);
    await new Promise((resolve) => socket.onclose = resolve);
    await server.shutdown();
    assert.deepEqual(messages, ["hello "]);
  });

  /** The first message of a socket that is opened to `router` under a bare `Deno.serve`. */
  const firstMessage = async (router, path) => {
    const server = Deno.serve({ port: 0, hostname: "127.0.0.1", onListen() {} }, router.fetch);
    const socket = new WebSocket(`ws://127.0.0.1:${server.addr.port}${path}`);
    let message;
    socket.onmessage = ({ data }) => message ??= data;
    await new Promise((resolve) => socket.onclose = resolve);
    await server.shutdown();
    return message;
  };

  test("under a bare Deno.serve an open socket knows its client", async () => {
    const tell = websocket((socket, _request, { client }) => socket.send(client.host));
    assert.equal(await firstMessage(new Router().get("/", tell), "/"), "127.0.0.1");
  });

  test("a mounted application can upgrade by Deno's own means, or by websocket()", async () => {
    const pathOf = (request) => new URL(request.url).pathname;
    function own(request) {
      const path = pathOf(request);
      const { socket, response } = Deno.upgradeWebSocket(request);
      socket.onopen = () => (socket.send(path), socket.close());
      return response;
    }
    for (const app of [own, websocket((socket, request) => socket.send(pathOf(request)))]) {
      assert.equal(await firstMessage(new Router().mount("/chat", app), "/chat/lobby"), "/lobby");
    }
  });
}
