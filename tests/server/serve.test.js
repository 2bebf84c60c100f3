import assert from "node:assert/strict";
import { test } from "node:test";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { get } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "node:tls";
import { Router } from "@crax/routing";
import { serve, websocket } from "@crax/server";
import { Hono } from "hono";
import { requestHead, until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";
import { findProgram, skipWithout } from "../support/services.js";

const hello = () => new Response("hello");
const textAt = async (url, init) => (await fetch(url, init)).text();

test("serves a function, a router and a Hono app, on loopback", async () => {
  const apps = [hello, new Router().get("/", () => "hello"), new Hono().get("/", hello)];
  for (const app of apps) {
    await withServer(app, {}, async ({ url, port }) => {
      assert.equal(url, `http://127.0.0.1:${port}`);
      assert.equal(await textAt(url), "hello");
    });
  }
});

test("the app gets a real request and the client's address", () =>
  withServer(
    async (request, { client, basePath }) => {
      const copy = new Request(request, { method: "PUT" });
      const tags = copy.headers.get("x-tag");
      return Response.json({ url: copy.url, tags, body: await copy.text(), client, basePath });
    },
    {},
    async ({ raw }) => {
      const client = raw(
        "POST //a/b?q=%20 HTTP/1.1\r\nHost: site.test:81\r\nX-Tag: 1\r\nx-tag: 2\r\nContent-Length: 2\r\n\r\nhi",
      );
      assert.deepEqual(JSON.parse((await client.read(/}$/)).split("\r\n\r\n")[1]), {
        url: "http://site.test:81//a/b?q=%20",
        tags: "1, 2",
        body: "hi",
        client: { host: "127.0.0.1", port: client.socket.localPort },
        basePath: "",
      });
    },
  ));

test("a request can be forwarded with fetch", () =>
  withServer(
    async (request) => new Response(`got ${await request.text()}`),
    {},
    (upstream) =>
      withServer((request) => fetch(new Request(upstream.url, request)), {}, async ({ url }) => {
        assert.equal(await textAt(url, { method: "POST", body: "it" }), "got it");
      }),
  ));

test("a body in memory has a length, on HEAD too, and 204 and 304 have none", () =>
  withServer(
    ({ url }) => {
      const status = Number(new URL(url).pathname.slice(1));
      return status ? new Response(null, { status }) : new Response("héllo");
    },
    {},
    async ({ raw }) => {
      assert.match(await raw(requestHead("GET /")).read(/llo$/), /content-length: 6\r/i);
      const head = raw(requestHead("HEAD /"));
      assert.match(await head.read(/\r\n\r\n/), /content-length: 6\r/i);
      for (const status of [204, 304]) {
        await head.write(requestHead(`GET /${status}`));
        await head.read(new RegExp(`\r\n\r\nHTTP/1.1 ${status}[^]*\r\n\r\n$`));
      }
      assert.doesNotMatch(head.received, /llo|chunked/);
    },
  ));

test("with a deadline for headers a string keeps its type and length", () =>
  withServer(hello, { timeouts: { headers: 30_000 } }, async ({ raw }) => {
    for (const method of ["GET", "HEAD"]) {
      const head = await raw(requestHead(`${method} /`)).read(/\r\n\r\n/);
      assert.match(head, /content-type: text\/plain/i);
      assert.match(head, /content-length: 5\r/i);
    }
  }));

test("HEAD cancels a stream that it does not send", async () => {
  for (const type of ["text/plain", "text/event-stream"]) {
    let cancelled = 0;
    const body = () => new ReadableStream({ cancel: () => void cancelled++ });
    const app = () => new Response(body(), { headers: { "content-type": type } });
    await withServer(app, {}, async ({ raw }) => {
      assert.match(await raw(requestHead("HEAD /")).read(/\r\n\r\n$/), /^HTTP\/1.1 200/);
      assert.equal(await until(() => cancelled), 1);
    });
  }
});

test("a failing app is reported, and gives a 500 that reveals nothing", async () => {
  const secret = () => {
    throw new Error("secret");
  };
  for (const app of [secret, () => Promise.resolve().then(secret), () => "secret", () => {}]) {
    await withServer(app, {}, async ({ url, errors }) => {
      const response = await fetch(url);
      assert.deepEqual([response.status, await response.text()], [500, "Internal Server Error"]);
      assert.equal(errors.length, 1);
      assert.match(errors[0].message, /^secret$|instead of a Response/);
    });
  }
});

test("a thrown response, or a thrown value with toResponse, is the answer", async () => {
  const teapot = () => new Response("tea", { status: 418 });
  for (const thrown of [teapot(), { toResponse: teapot }]) {
    await withServer(() => Promise.reject(thrown), {}, async ({ url, errors }) => {
      assert.equal(await textAt(url), "tea");
      assert.deepEqual(errors, []);
    });
  }
});

test("odd but lawful requests are served", () =>
  withServer(
    async (request) => new Response(`${new URL(request.url).pathname} ${await request.text()}.`),
    {},
    async ({ raw }) => {
      await raw("GET /old HTTP/1.0\r\n\r\n").read(/\/old \.$/);
      await raw(requestHead("GET http://localhost/absolute")).read(/\/absolute \.$/);
      if (runtime === "deno") return; // Deno.serve itself refuses an upgrade with a body.
      const h2c = { connection: "Upgrade", upgrade: "h2c", "content-length": 2 };
      await raw(requestHead("POST /h2c", h2c) + "hi").read(/\/h2c hi\.$/);
    },
  ));

// Deno.serve puts any Host into the URL; `proxy` checks it on every runtime.
test("a Host that would alter the path is refused", () =>
  withServer(
    hello,
    runtime === "deno" ? { proxy: { trusted: ["loopback"] } } : {},
    async ({ raw }) => {
      const answer = await raw(requestHead("GET /", { host: "site.test/admin?" })).read(/\r\n\r\n/);
      assert.match(answer, /^HTTP\/1.1 400/);
    },
  ));

test("a port in use gives a clear message, and undoes the start-up", () =>
  withServer(hello, {}, async ({ port }) => {
    let undone = 0;
    await assert.rejects(serve(hello, { port, onShutdown: () => undone++ }), {
      code: "EADDRINUSE",
      message: new RegExp(`^Cannot listen on 127.0.0.1:${port}: the port is already in use`),
    });
    assert.equal(undone, 1);
  }));

test("bad options are refused by name", async () => {
  const cases = [
    [{ port: NaN }, /"port" must be a whole number from 0 to 65535, not NaN/],
    [{ port: "80" }, /"port".*not "80"/],
    [{ hostname: "" }, /"hostname" is empty/],
    [{ bodyLimit: -1 }, /"bodyLimit"/],
    [{ workers: 0 }, /"workers"/],
    [{ timeouts: { handler: Infinity } }, /"timeouts.handler"/],
    [{ tls: { cert: "cert.pem", key: "key.pem" } }, /"tls.cert" is not PEM/],
    [{ proxy: { trusted: ["10.0.0.0/33"] } }, /Cannot trust proxy "10.0.0.0\/33"/],
    [{ proxy: { trusted: ["proxy.test"] } }, /Cannot trust proxy/],
    [{ proxy: { trusted: [], basePath: "//shop" } }, /base path/],
    [{ health: { livePath: "up" } }, /must start with \//],
  ];
  for (const [options, message] of cases) {
    await assert.rejects(serve(hello, { port: 0, ...options }), message);
  }
  await assert.rejects(serve({}), /has no fetch method/);
});

const needsOpenssl = skipWithout(findProgram("openssl"), "openssl is not on PATH");

function certificate() {
  const folder = mkdtempSync(join(tmpdir(), "crax-tls-"));
  execFileSync("openssl", [
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1".split(" "),
    ..."-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1".split(" "),
    ..."-addext basicConstraints=CA:FALSE -keyout key -out cert".split(" "),
  ], { cwd: folder, stdio: "ignore" });
  const [cert, key] = ["cert", "key"].map((name) => readFileSync(join(folder, name), "utf8"));
  rmSync(folder, { recursive: true });
  return { cert, key };
}

test("shutdown does not wait for a TLS client that has asked nothing", needsOpenssl, async () => {
  if (runtime === "bun") return; // Bun.serve waits, and gives no access to the connection.
  const tls = certificate();
  await withServer(() => new Response(), { tls, shutdownTimeout: 3000 }, async (server) => {
    const socket = connect({ host: "127.0.0.1", port: server.port, ca: tls.cert });
    await once(socket.on("error", () => {}), "secureConnect");
    await server.close();
    socket.destroy();
    assert.deepEqual(server.errors, []);
  });
});

test("serves over TLS", needsOpenssl, async () => {
  const { cert, key } = certificate();
  await withServer(
    (request) => new Response(request.url),
    { tls: { cert, key } },
    async (server) => {
      const seen = await new Promise((resolve, reject) =>
        get(server.url, { ca: cert, agent: false }, (response) => response.once("data", resolve))
          .on("error", reject)
      );
      assert.equal(String(seen), `https://127.0.0.1:${server.port}/`);
    },
  );
});

test("a misspelt option is refused, since it would leave a protection off", async () => {
  for (
    const [name, options] of Object.entries({
      ssl: { ssl: {} },
      header: { timeouts: { header: 1000 } },
      base: { proxy: { trusted: [], base: "/shop" } },
    })
  ) await assert.rejects(serve(hello, { port: 0, ...options }), RegExp(`"${name}" is not one of`));
  assert.throws(() => websocket(() => {}, { acept: () => false }), /"acept" is not one of/);
});

test("a response that is returned twice gives a reported 500 the second time", () => {
  const kept = new Response("once");
  return withServer(() => kept, {}, async ({ url, errors }) => {
    assert.equal(await textAt(url), "once");
    assert.equal(await textAt(url), "Internal Server Error");
    assert.equal(errors.length, 1);
  });
});
