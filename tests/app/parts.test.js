import assert from "node:assert/strict";
import { test } from "node:test";
import {
  bind,
  context,
  Crax,
  createUser,
  dependency,
  loginRequired,
  readJson,
  render,
  User,
  websocket,
} from "@crax/crax";
import { until, withServer } from "../support/loopback.js";
import { openSocket } from "../support/websocket-client.js";
import { databases, siteWith, textOf, withClient, withFolder } from "./support.js";

const crossSite = { headers: { origin: "https://other.example", "sec-fetch-site": "cross-site" } };

test("the defaults guard, and leave CORS, the docs and the debug page off", () =>
  withClient(siteWith().get("/id", () => context.get("X-Request-ID")), async (client) => {
    const response = await client.get("/id", {
      headers: { ...crossSite.headers, "x-request-id": "7" },
    });
    assert.match(response.headers.get("x-request-id"), /^[\da-f-]{32,36}$/);
    assert.equal(await response.text(), response.headers.get("x-request-id"));
    assert.match(response.headers.get("content-security-policy"), /default-src 'self'/);
    assert.equal(response.headers.get("access-control-allow-origin"), null);
    assert.equal((await client.post("/", crossSite)).status, 403);
    assert.equal((await client.get("/docs")).status, 404);
    assert.equal(await textOf(client.get("/boom")), "Internal Server Error");
  }));

test("with every part off it is a plain, synchronous router", () => {
  const parts =
    "sessions templates static context requestScope accessLog secureHeaders csrf events";
  const app = siteWith(Object.fromEntries(parts.split(" ").map((name) => [name, false])));
  assert.deepEqual(app.routes.flatMap(({ middleware }) => middleware), []);
  assert.equal(
    app.fetch(new Request("http://localhost/", { method: "POST", ...crossSite })).status,
    200,
  );
});

test("a middleware takes a part's place in the order", async () => {
  const order = "context accessLog compress secureHeaders cors templates sessions csrf requestScope"
    .split(" ");
  const seen = [];
  const spies = order.toReversed().map((
    name,
  ) => [name, (_request, next) => (seen.push(name), next())]);
  const app = siteWith(Object.fromEntries(spies)).use((
    _request,
    next,
  ) => (seen.push("own"), next()));
  await withClient(app, (client) => client.get("/"));
  assert.deepEqual(seen, [...order, "own"]);
});

test("a 500 is logged and carries the CORS headers and the request id", async () => {
  const entries = [];
  const errors = [];
  const app = siteWith({
    cors: { allowOrigins: ["https://other.example"] },
    accessLog: { log: (entry) => entries.push(entry) },
    logError: (error) => errors.push(error.message),
  });
  const { headers } = await withClient(app, (client) => client.get("/boom", crossSite));
  assert.equal(headers.get("access-control-allow-origin"), "https://other.example");
  assert.deepEqual(entries.map(({ status, requestId }) => [status, requestId]), [
    [500, headers.get("x-request-id")],
  ]);
  assert.deepEqual(errors, ["Out of kettles"]);
});

test("hosts, compression and body limits follow their settings", () => {
  const app = new Crax({
    allowedHosts: ["localhost"],
    compress: true,
    requestScope: { limits: { bodySize: 10 } },
  }).get("/", () => "kettle ".repeat(1000)).post("/", (request) => readJson(request));
  return withClient(app, async (client) => {
    assert.equal((await client.get("http://other.example/")).status, 400);
    const response = await client.get("/", { headers: { "accept-encoding": "gzip" } });
    assert.equal(response.headers.get("content-encoding"), "gzip");
    await response.arrayBuffer();
    assert.equal((await client.post("/", { json: "more than ten bytes" })).status, 413);
  });
});

test("templates and static files come from the root first, then from each app", () =>
  withFolder({
    "templates/page.vto": '{{ include "part.vto" }} {{ url("static", { path: "a.css" }) }}',
    "shop/templates/page.vto": "hidden",
    "shop/templates/part.vto": "{{ shout(name) }}",
    "static/a.css": "root",
    "shop/static/a.css": "hidden",
    "shop/static/b.css": "shop",
  }, (root) => {
    const templates = { functions: { shout: (text) => text + "!" } };
    const app = new Crax({
      root,
      apps: ["shop"],
      templates,
      static: { path: "/assets", maxAge: 5 },
    })
      .get("/", (_request, info) => render(info, "page.vto", { name: "<b>" }));
    return withClient(app, async (client) => {
      assert.equal(await textOf(client.get("/")), "&lt;b&gt;! /assets/a.css");
      assert.equal(await textOf(client.get("/assets/a.css")), "root");
      const response = await client.get("/assets/b.css");
      assert.equal(await response.text(), "shop");
      assert.equal(response.headers.get("cache-control"), "public, max-age=5");
    });
  }));

test("static files touch neither the session nor the database", () =>
  withFolder(
    { "static/a.css": "a", "templates/404.vto": "Lost, {{ user ?? 'visitor' }}" },
    (root) => {
      const queries = [];
      const app = siteWith({ root, databases, onQuery: ({ sql }) => queries.push(sql) })
        .onError(404, (_error, _request, info) => render(info, "404.vto", {}, { status: 404 }));
      return withClient(app, async (client) => {
        await client.login(await createUser(User, { username: "reader" }));
        queries.length = 0;
        const { headers, status } = await client.get("/static/a.css");
        assert.deepEqual([status, headers.get("vary"), headers.get("set-cookie")], [
          200,
          null,
          null,
        ]);
        assert.equal(await textOf(client.get("/static/none.css")), "Lost, visitor");
        assert.equal(await textOf(client.visitor().get("/")), "anonymous");
        assert.deepEqual(queries, []);
        assert.equal(await textOf(client.get("/")), "reader");
        assert.equal(queries.length, 2);
      });
    },
  ));

test("the docs describe later routes, and can be moved and guarded", async () => {
  const docs = {
    path: "/api",
    info: { title: "Shop", version: "1" },
    middleware: [loginRequired()],
  };
  await withClient(siteWith({ databases, docs }), async (client) => {
    assert.equal((await client.get("/api/openapi.json")).status, 401);
    await client.login(await createUser(User, { username: "reader" }));
    const document = await (await client.get("/api/openapi.json")).json();
    assert.deepEqual(Object.keys(document).sort().filter((key) => key in docs), ["info"]);
    assert.deepEqual(Object.keys(document.paths), ["/", "/boom"]);
  });
  await withClient(siteWith({ debug: true }), async (client) => {
    assert.equal((await client.get("/docs")).status, 200);
  });
});

test("a returned async generator is sent as events, unless that is off", async () => {
  const make = (events) =>
    new Crax({ events }).get("/", async function* () {
      yield "one";
    }).get("/bytes", () => new Response("raw").body);
  await withClient(make(), async (client) => {
    const response = await client.get("/");
    assert.match(response.headers.get("content-type"), /^text\/event-stream/);
    assert.equal(await response.text(), "data: one\n\n");
    assert.equal(await textOf(client.get("/bytes")), "raw");
  });
  assert.equal(await withClient(make(false), (client) => textOf(client.get("/"))), "one");
});

test("a plain handler's dependencies are closed", () => {
  let isClosed = false;
  const lease = dependency(function* () {
    yield "lease";
    isClosed = true;
  });
  const app = new Crax()
    .get(
      "/",
      async (request, info) => (await bind({ request, info }, { deps: { lease } })).deps.lease,
    );
  return withClient(app, async (client) => {
    assert.equal(await textOf(client.get("/")), "lease");
    await until(() => isClosed);
  });
});

test("a WebSocket passes through every part and knows its user", () => {
  const greet = websocket((socket, _request, { state }) => socket.send(state.user.username));
  const app = new Crax({ databases, debug: true, cors: true, compress: true })
    .get("/ws", greet, { middleware: [loginRequired()] });
  return withClient(app, async (client) => {
    await client.login(await createUser(User, { username: "reader" }));
    await withServer(app, {}, async (server) => {
      assert.equal((await openSocket(server, { path: "/ws" })).status, 401);
      const headers = { cookie: `session=${client.cookies().session}` };
      assert.deepEqual(await (await openSocket(server, { path: "/ws", headers })).take(1), [
        "reader",
      ]);
    });
  });
});

test("docs that are for debug mode only are not served outside it", async () => {
  const docs = { debugOnly: true, info: { title: "Notes", version: "1" } };
  const documentOf = (debug) =>
    withClient(siteWith({ debug, docs }), async (client) => {
      const response = await client.get("/docs/openapi.json");
      return response.ok ? Object.keys(await response.json()) : response.status;
    });
  assert.deepEqual(await documentOf(true), ["openapi", "info", "paths", "components"]);
  assert.equal(await documentOf(false), 404);
});
