import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createServer } from "node:net";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { compress, proxy, stream } from "@crax/responses";
import { Router } from "@crax/routing";
import { gate, requestHead, settled, until, withServer } from "../support/loopback.js";

function withProxy(origin, options, use) {
  const router = new Router({ middleware: [compress()] })
    .route(
      "/up/{rest:any}",
      (request, { params }) => proxy(request, `${origin}/base/${params.rest}`, options),
    );
  return withServer(
    router,
    {},
    (front) => use({ ...front, url: `http://127.0.0.1:${front.port}/up` }),
  );
}

const through = (upstream, use, options) =>
  withServer(
    upstream,
    {},
    ({ port }) => withProxy(`http://127.0.0.1:${port}`, options, use),
  );

/** An upstream that is given each connection's socket once the request's head has come. */
async function throughRaw(onRequest, use, options) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}).once("data", (head) => onRequest(socket, `${head}`)));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    await withProxy(`http://127.0.0.1:${server.address().port}`, options, use);
  } finally {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
}

const echo = async (request) => {
  const { pathname, search } = new URL(request.url);
  return new Response(`[${request.method} ${pathname}${search} ${await request.text()}]`);
};

test("method, path, query and body reach the upstream", () =>
  through(echo, async ({ url, raw }) => {
    assert.equal(await (await fetch(`${url}/a/b?x=1&x=%2F`)).text(), "[GET /base/a/b?x=1&x=%2F ]");
    assert.equal(
      await (await fetch(`${url}/a`, { method: "PUT", body: "é" })).text(),
      "[PUT /base/a é]",
    );
    assert.equal(await (await fetch(`${url}/a`, { method: "POST" })).text(), "[POST /base/a ]");
    await raw(
      requestHead("DELETE /up/a", { "transfer-encoding": "chunked" }) + "2\r\nhi\r\n0\r\n\r\n",
    ).read(/\[DELETE \/base\/a hi\]/);
    const expecting = raw(
      requestHead("POST /up/a", { expect: "100-continue", "content-length": 2 }),
    );
    await expecting.read(/^HTTP\/1.1 100 /);
    await expecting.write("hi");
    await expecting.read(/\[POST \/base\/a hi\]/);
  }));

test("a decoded path cannot climb out of the upstream's prefix", () =>
  through(echo, async ({ raw }) => {
    for (
      const path of [
        "..%2Fadmin",
        "a%2F..%2F..",
        "%252e%252e/admin",
        "..%5Cadmin",
        ".%09./admin",
        "..%3Fa",
        "..%20",
        "a%3F%2F..%2F..%2Fadmin",
        "a%23/%252e%252e%5Cadmin",
      ]
    ) {
      await raw(requestHead(`GET /up/${path}`)).read(/^HTTP\/1.1 400 /);
    }
  }));

test("the path reaches the upstream as the client spelt it", () =>
  through(echo, async ({ url }) => {
    const paths = ["a%2Fb/c", "a%3Fx=1?y=2", "a%23b?y=2", "100%25", "a%2520b", "caf%C3%A9", "a%5Cb"]
      .concat("a%0Ab", "a%20", "a+b%2B", "folder/", "a%2F", "a%2F/?b", "a//b", "a//", "");
    for (const path of paths) {
      assert.equal(await (await fetch(`${url}/${path}`)).text(), `[GET /base/${path} ]`);
    }
  }));

test("only a part that is the request's own is respelt", () =>
  withServer(echo, {}, async ({ port }) => {
    const origin = `http://127.0.0.1:${port}`;
    const cases = [
      ["/up/a%3Fb?c", `${origin}/a?b?key=1`, "/a%3Fb?key=1"],
      ["/up/a%2Fb", `${origin}/a/b/`, "/a%2Fb/"],
      ["/up/a%2520b/", `${origin}/up/a%2520b/`, "/up/a%2520b/"],
      ["/up/50%", `${origin}/up/50%`, "/up/50%"],
      ["/up/a%2Fb/", `${origin}/other`, "/other"],
      ["/up/a%2Fb/", new URL(`${origin}/a/b`), "/a/b"],
      [`/127.0.0.1:${port}%2Fa`, `${origin}/a`, "/a"],
      [`/127.0.0.1%3A${port}`, origin, "/"],
    ];
    for (const [path, target, expected] of cases) {
      const answer = await proxy(new Request(`http://site.test${path}`), target);
      assert.equal(await answer.text(), `[GET ${expected} ]`, `${path} to ${target}`);
    }
  }));

test("hop-by-hop and forged forwarding headers are dropped both ways", async () => {
  let asked;
  const answer = (socket, head) => {
    asked = head.toLowerCase();
    socket.end(
      "HTTP/1.1 302 Found\r\nLocation: /next\r\nConnection: close, X-Hop\r\nX-Hop: 1\r\nKeep-Alive: timeout=77\r\n" +
        "Proxy-Authenticate: Basic\r\nSet-Cookie: a=1\r\nSet-Cookie: b=2\r\nContent-Length: 3\r\n\r\nend",
    );
  };
  await throughRaw(answer, async ({ raw }) => {
    const sent = {
      connection: "x-hop",
      "x-hop": 1,
      te: "trailers",
      "proxy-authorization": "a",
      "x-forwarded-for": "b",
      cookie: "c=1",
      "x-kept": 1,
    };
    const received = (await raw(requestHead("GET /up/", sent)).read(/end/)).toLowerCase();
    assert.doesNotMatch(
      asked,
      /x-hop|\nte:|proxy-auth|x-forwarded-for|cookie|\nhost: localhost|accept-encoding/,
    );
    for (
      const line of [
        "x-kept: 1",
        "x-key: k",
        "x-forwarded-host: localhost",
        "x-forwarded-proto: http",
      ]
    ) {
      assert.ok(asked.includes(`\n${line}\r`), line);
    }
    assert.match(received, /^http\/1.1 302 [^]*location: \/next/);
    assert.match(received, /set-cookie: a=1\r\nset-cookie: b=2/);
    assert.doesNotMatch(received, /x-hop|timeout=77|proxy-authenticate/);
  }, { headers: { cookie: null, "x-key": "k" } });
});

test("an encoded body passes byte for byte, and HEAD, 304 and 401 keep their heads", async () => {
  const packed = gzipSync("A line of text.\n".repeat(200));
  const upstream = (request) => {
    const status = Number(request.url.split("/").at(-1));
    const headers = { "content-encoding": "gzip", "content-type": "text/plain", etag: '"a"' };
    return new Response(status === 304 ? null : packed, { status, headers });
  };
  await through(upstream, async ({ url, raw }) => {
    const client = raw(requestHead("GET /up/200", { "accept-encoding": "gzip" }));
    await until(() => client.received.includes(packed.toString("latin1")));
    assert.match(client.received, /content-encoding: gzip/i);
    const head = await raw(requestHead("HEAD /up/200")).read(/\r\n\r\n/);
    assert.match(head, new RegExp(`content-length: ${packed.length}\r`, "i"));
    assert.equal((await fetch(`${url}/304`)).status, 304);
    const refused = await fetch(`${url}/401`, { method: "POST", body: "a" });
    assert.deepEqual([refused.status, (await refused.text()).length], [401, 3200]);
  });
});

test("both bodies flow before either has ended", async () => {
  const upstream = (socket, head) => {
    socket.write("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n");
    const reply = (text) =>
      /ping-\d/.test(text) && socket.write(`6\r\npong-${/ping-(\d)/.exec(text)[1]}\r\n`);
    reply(head);
    socket.on("data", (bytes) => reply(`${bytes}`));
  };
  await throughRaw(upstream, async ({ raw }) => {
    const client = raw(
      requestHead("POST /up/", { "transfer-encoding": "chunked" }) + "6\r\nping-1\r\n",
    );
    await client.read(/pong-1/);
    await client.write("6\r\nping-2\r\n");
    await client.read(/pong-2/);
  });
});

test("a client that does not read holds the upstream back", async () => {
  let sent = 0;
  const chunk = Buffer.alloc(1 << 20);
  const endless = () =>
    stream(function* () {
      while (sent++ < 400) yield chunk;
    });
  await through(endless, async ({ raw }) => {
    raw(requestHead("GET /up/")).socket.pause();
    await until(() => sent > 0);
    assert.ok(await settled(() => sent) < 100, `${sent} MiB were read`);
  });
});

test("the upstream call ends when the client leaves, before or during the answer", async () => {
  for (const head of ["", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n"]) {
    const [arrived, closed] = [gate(), gate()];
    const upstream = (socket) => arrived.open(socket.on("close", closed.open).write(head));
    await throughRaw(upstream, async ({ raw, errors }) => {
      const client = raw(requestHead("GET /up/"));
      await (head ? client.read(/hi/) : arrived);
      client.socket.destroy();
      await closed;
      assert.deepEqual(errors, []);
    });
  }
});

test("a failing upstream gives 502 or 504, and a cut body is never passed off as whole", async () => {
  const statusOf = async ({ url }) => {
    const response = await fetch(url);
    await response.text();
    return response.status;
  };
  const expect = (status) => async (front) => assert.equal(await statusOf(front), status);
  await throughRaw((socket) => socket.destroy(), expect(502));
  await throughRaw((socket) => socket.end("not HTTP\r\n\r\n"), expect(502));
  await throughRaw(() => {}, expect(504), { timeout: 50 });
  const closedPort = await withServer(echo, {}, ({ port }) => port);
  await withProxy(`http://127.0.0.1:${closedPort}`, {}, expect(502));
  for (
    const framing of [
      "Content-Length: 9\r\n\r\nhi",
      "Transfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n",
    ]
  ) {
    await throughRaw(
      (socket) => socket.end(`HTTP/1.1 200 OK\r\n${framing}`),
      (front) => assert.rejects(statusOf(front)),
    );
  }
});

test("a request without a body is not sent in chunks", async () => {
  const heads = [];
  const answer = (socket, head) => {
    heads.push(head);
    socket.end("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n");
  };
  await throughRaw(answer, async ({ raw }) => {
    for (const method of ["POST", "DELETE", "OPTIONS"]) {
      await raw(requestHead(`${method} /up/a`)).read(/^HTTP\/1.1 204 /);
      assert.doesNotMatch(heads.pop(), /transfer-encoding/i, method);
    }
  });
});

test("only a safe request is repeated when a kept connection is lost", async () => {
  const seen = [];
  const answerOnce = (socket, head) => {
    seen.push(head.split(" ")[0]);
    socket.write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi");
    socket.once("data", () => socket.destroy());
  };
  await throughRaw(answerOnce, async ({ url }) => {
    const statusOf = async (method) => {
      const response = await fetch(`${url}/a`, { method });
      await response.text();
      return response.status;
    };
    for (let count = 0; count < 5; count++) assert.equal(await statusOf("GET"), 200);
    assert.equal(await statusOf("POST"), 502);
    assert.ok(!seen.includes("POST"));
  });
});

test("a wrong target, time limit or request is refused", async () => {
  const request = new Request("http://localhost/", { method: "POST", body: "a" });
  await assert.rejects(proxy(request, "/relative"), /not an absolute http/);
  await assert.rejects(proxy(request, "file:///tmp/a"), /not an absolute http/);
  await assert.rejects(proxy(request, "http://127.0.0.1/", { timeout: -1 }), /"timeout" is -1/);
  await request.text();
  await assert.rejects(proxy(request, "http://127.0.0.1/"), /has been read/);
});
