import assert from "node:assert/strict";
import { test } from "node:test";
import { Hono } from "hono";
import {
  authentication,
  bearerAuth,
  cors,
  csrf,
  loginRequired,
  memorySessionStore,
  rateLimit,
  secureHeaders,
  SecurityError,
  sessions,
} from "@crax/security";
import { runtime } from "../support/runtime.js";
import { logIn } from "./site.js";
import { cost, sampleUsers, secret, visitor } from "./visitor.js";

async function parts() {
  const auth = authentication({ users: await sampleUsers(), cost });
  const stack = [
    secureHeaders(),
    cors(),
    csrf(),
    rateLimit({ limit: 6, window: 600_000 }),
    sessions({ secret, store: memorySessionStore() }),
    auth,
  ];
  async function handle(request, info) {
    if (request.url.endsWith("/token")) return new Response(bearerAuth(request));
    if (request.method === "GET") {
      return loginRequired()(request, () => new Response(auth.user(info).name), info);
    }
    await auth.login(info, await auth.authenticate(Object.fromEntries(await request.formData())));
    return Response.redirect("http://localhost/", 303);
  }
  return { stack, handle };
}

async function check(app) {
  const client = visitor(app);
  async function expect(pending, status) {
    const response = await pending;
    const text = await response.text();
    assert.equal(response.status, status);
    assert.equal(response.headers.get("x-content-type-options"), "nosniff");
    return { text, headers: response.headers };
  }
  await expect(client.send("/"), 401);
  assert.equal((await expect(logIn(client), 303)).headers.getSetCookie().length, 1);
  assert.equal((await expect(client.send("/"), 200)).text, "reader");
  assert.equal(
    (await expect(client.send("/token"), 401)).headers.get("www-authenticate"),
    "Bearer",
  );
  const forged = await expect(
    client.send("/", { method: "POST", headers: { origin: "https://other.example" } }),
    403,
  );
  assert.equal(forged.headers.get("access-control-allow-origin"), "*");
  for (const status of [200, 200, 429]) await expect(client.send("/"), status);
}

test("inside Hono", async () => {
  const { stack, handle } = await parts();
  const app = new Hono();
  for (const middleware of stack) {
    app.use(async (c, next) => {
      if (!c.get("info")) c.set("info", { state: {} });
      c.res = await middleware(c.req.raw, () => next().then(() => c.res), c.get("info"));
    });
  }
  app.all("*", (c) => handle(c.req.raw, c.get("info")));
  app.onError((error) =>
    error instanceof SecurityError ? error.toResponse() : Promise.reject(error)
  );
  await check(app);
});

if (runtime === "deno") {
  test("under a bare Deno.serve", async () => {
    const { stack, handle } = await parts();
    const server = Deno.serve(
      { port: 0, hostname: "127.0.0.1", onListen() {} },
      (request, { remoteAddr }) => {
        const info = { state: {}, client: { host: remoteAddr.hostname } };
        const run = (index) =>
          stack[index]?.(request, () => run(index + 1), info) ?? handle(request, info);
        return run(0);
      },
    );
    const address = `127.0.0.1:${server.addr.port}`;
    try {
      await check({
        fetch: (request) => fetch(new Request(request.url.replace("localhost", address), request)),
      });
    } finally {
      await server.shutdown();
    }
  });
}

test("sessions without a state say what to pass", () => {
  assert.throws(
    () => sessions({ secret })(new Request("http://localhost/"), assert.fail),
    /pass \{ state: \{\} \}/,
  );
});
