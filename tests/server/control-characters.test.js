import assert from "node:assert/strict";
import { test } from "node:test";
import { json } from "@crax/responses";
import { Router } from "@crax/routing";
import { websocket } from "@crax/server";
import { requestHead, until, withServer } from "../support/loopback.js";
import { runtime } from "../support/runtime.js";

const answers = {
  value: () => ({ a: 1 }),
  json: () => json({ a: 1 }),
  standard: () => new Response("text"),
  empty: () => undefined,
  stream: async function* () {
    yield "text";
  },
  socket: websocket((socket) => socket.closed),
};

const HANDSHAKE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": 13,
  "sec-websocket-key": "AAECAwQFBgcICQoLDA0ODw==",
};

async function reflect(_request, next, { query }) {
  const response = await next();
  response.headers.set("x-name", query.get("name"));
  return response;
}

async function statusOf(raw, target, headers) {
  const client = raw(requestHead(`GET ${target}`, headers));
  return Number((await client.read(/\r\n\r\n/)).split(" ")[1]);
}

for (const [name, handler] of Object.entries(answers)) {
  test(`a control character in a header harms no more than its own answer: ${name}`, () =>
    withServer(new Router().use(reflect).get("/", handler), {}, async ({ raw, errors }) => {
      const ask = (text) => statusOf(raw, `/?name=${text}`, name === "socket" ? HANDSHAKE : {});
      const usual = await ask("a%09%C3%A9");
      assert.ok(usual < 300);
      for (const text of ["a%01b", "a%1Bb", "a%7Fb"]) {
        // Bun sends the byte as it is.
        assert.equal(await ask(text), runtime === "bun" ? usual : 500);
      }
      assert.equal(await ask("a"), usual);
      assert.equal(errors.length, runtime === "bun" ? 0 : 3);
      for (const { message } of errors) assert.match(message, /"x-name" header has a control/);
    }));
}

test("so does one in the headers that a response is made with", async () => {
  let cancelled = 0;
  const bodies = [() => "text", () => null, () =>
    new ReadableStream({
      start: (stream) => stream.enqueue(new Uint8Array([65])),
      cancel: () => void cancelled++,
    })];
  for (const body of bodies) {
    for (const name of ["content-type", "location"]) {
      const app = () => new Response(body(), { headers: { [name]: "a\x01b" } });
      await withServer(app, {}, async ({ raw }) => {
        assert.equal(await statusOf(raw, "/"), runtime === "bun" ? 200 : 500);
      });
    }
  }
  await until(() => cancelled === 2);
});
