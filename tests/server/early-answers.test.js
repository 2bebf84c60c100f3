import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { promisify } from "node:util";
import { delay, requestHead, until, withServer } from "../support/loopback.js";
import { findProgram, skipWithout } from "../support/services.js";

const BODY = Buffer.alloc(12e6, "x");
const CLOSE = { connection: "close" };

const handlers = {
  async "/read"(request) {
    return new Response(`read ${(await request.arrayBuffer()).byteLength}`);
  },
  "/login": () => new Response(null, { status: 303, headers: { location: "/form" } }),
  "/denied": () => delay(5).then(() => new Response("denied", { status: 401 })),
  "/stream": () => new Response(new Blob(["denied"]).stream(), { status: 403 }),
  async "/part"({ body }) {
    for await (const _chunk of body) break;
    return new Response("bad start", { status: 422 });
  },
  "/echo": ({ body }) => new Response(body),
};
const app = (request) => handlers[new URL(request.url).pathname](request);

const framings = {
  declared: [{ "content-length": BODY.length }, "", ""],
  chunked: [{ "transfer-encoding": "chunked" }, `${BODY.length.toString(16)}\r\n`, "\r\n0\r\n\r\n"],
};

for (const [framing, [headers, before, after]] of Object.entries(framings)) {
  test(`an early answer reaches a closing client that first writes a whole ${framing} body`, async () => {
    const cases = { "/read": 413, "/login": 303, "/denied": 401, "/stream": 403, "/part": 422 };
    for (const [path, status] of Object.entries(cases)) {
      await withServer(app, { bodyLimit: status === 413 ? 1000 : 1e9 }, async ({ raw, errors }) => {
        const client = raw(requestHead(`POST ${path}`, { ...CLOSE, ...headers }) + before);
        client.socket.pause();
        assert.ifError(await client.write(Buffer.concat([BODY, Buffer.from(after)])));
        client.socket.resume();
        await until(() => client.closed);
        assert.equal(client.received.split(" ")[1], String(status), path);
        assert.deepEqual([client.error, errors], [undefined, []]);
      });
    }
  });
}

test("a closing client that waits gets its answer, and may then still send its body", () =>
  withServer(app, {}, async ({ raw }) => {
    const client = raw();
    client.socket.allowHalfOpen = true;
    await client.write(requestHead("POST /denied", { ...CLOSE, "content-length": BODY.length }));
    assert.match(await client.read(/denied/), /^HTTP\/1.1 401[^]*content-type: text\/plain/i);
    assert.ifError(await client.write(BODY));
  }));

test("a body that the response is made from is not discarded", () =>
  withServer(app, {}, async ({ raw }) => {
    const client = raw(requestHead("POST /echo", { ...CLOSE, "content-length": 6 }) + "<<<");
    await client.read(/<<</);
    await client.write(">>>");
    await client.read(/>>>/);
  }));

const python = findProgram("python3");
const URLLIB = `
import sys, urllib.request as request
try: request.build_opener(request.ProxyHandler({})).open(sys.argv[1], bytes(40 << 20))
except request.HTTPError as error: print(error.code)`;

test(
  "Python's urllib sees the 413",
  skipWithout(python, "python3 is not on PATH"),
  () =>
    withServer(app, {}, async ({ url }) => {
      const { stdout } = await promisify(execFile)(python, ["-c", URLLIB, `${url}/read`]);
      assert.equal(stdout.trim(), "413");
    }),
);
