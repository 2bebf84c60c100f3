import assert from "node:assert/strict";
import { test } from "node:test";
import { Buffer } from "node:buffer";
import { websocket, WebSocketView } from "@crax/server";
import { browserTest, withPage } from "../support/browser.js";
import { delay, gate, requestHead, until, withServer } from "../support/loopback.js";
import { frame, openSocket } from "../support/websocket-client.js";

async function echo(socket) {
  for await (const message of socket) socket.send(message);
}

test("text and bytes go both ways, in order", () =>
  withServer(websocket(echo), {}, async (server) => {
    const client = await openSocket(server);
    const messages = ["héllo 🌍", [0, 255], "", [], "x".repeat(70_000)];
    for (const message of messages) client.send(message);
    assert.deepEqual(await client.take(5), messages);
  }));

test("a browser talks to it, and a page of another origin cannot", browserTest, () => {
  const socket = websocket(echo, { protocols: ["chat"] });
  const app = (request, info) =>
    request.url.endsWith("/ws") ? socket(request, info) : new Response("page");
  const talk = (url) =>
    new Promise((resolve) => {
      const socket = new WebSocket(url, ["other", "chat"]);
      socket.onopen = () => socket.send("hi");
      socket.onmessage = ({ data }) => socket.close(4000, data);
      socket.onclose = ({ code }) => resolve([socket.protocol, code]);
    });
  return withServer(app, {}, ({ url, port }) =>
    withPage(async (page) => {
      await page.goto(url);
      assert.deepEqual(await page.evaluate(talk, `ws://127.0.0.1:${port}/ws`), ["chat", 4000]);
      assert.deepEqual(await page.evaluate(talk, `ws://localhost:${port}/ws`), ["", 1006]);
    }));
});

test("messages sent while the handler awaits a look-up are delivered, even after a close", () => {
  const seen = [];
  let closure;
  const app = websocket(async (socket) => {
    const ending = await socket.closed;
    for await (const message of socket) seen.push(message);
    closure = ending;
  }, { accept: () => delay(20) });
  return withServer(app, {}, async (server) => {
    const client = await openSocket(server);
    const messages = Array.from({ length: 500 }, (_, index) => `${index}`);
    await client.connection.write(
      Buffer.concat(messages.map((text) => frame(1, Buffer.from(text)))),
    );
    await client.close(4001, "bye");
    assert.deepEqual(await until(() => closure), { code: 4001, reason: "bye" });
    assert.deepEqual(seen, messages);
  });
});

test("close may be repeated, cuts a long reason, and ends sending", () => {
  let results;
  const app = websocket(async (socket) => {
    assert.throws(() => socket.close(1006), /1006 is not a close code/);
    assert.throws(() => socket.send({}), /expected a string or bytes/);
    const reused = new Uint8Array([9, 1, 2]);
    const before = socket.send(reused.subarray(1));
    reused.fill(0);
    socket.close(4000, "é".repeat(100));
    socket.close(4001);
    results = [before, socket.send("late"), socket.signal.aborted, await socket.receive()];
  });
  return withServer(app, {}, async (server) => {
    const client = await openSocket(server);
    assert.deepEqual(await client.closed(), { code: 4000, reason: "é".repeat(61) });
    assert.deepEqual([client.messages, results], [[[1, 2]], [true, false, true, undefined]]);
  });
});

test("a handler that returns closes with 1000; one that throws is reported, with 1011", async () => {
  const cases = [[() => {}, 1000, 0], [() => Promise.reject(new Error("secret")), 1011, 1]];
  for (const [handler, code, reports] of cases) {
    await withServer(websocket(handler), {}, async (server) => {
      const closure = await (await openSocket(server)).closed();
      assert.deepEqual([closure.code, server.errors.length], [code, reports]);
      assert.doesNotMatch(closure.reason, /secret/);
    });
  }
});

test("texts() and bytes() close with 1003 on the other kind", async () => {
  for (const [kind, right, wrong] of [["texts", "a", [1]], ["bytes", [1], "a"]]) {
    const app = websocket(async (socket) => {
      for await (const message of socket[kind]()) socket.send(message);
    });
    await withServer(app, {}, async (server) => {
      const client = await openSocket(server);
      client.send(right);
      client.send(wrong);
      assert.deepEqual([(await client.closed()).code, client.messages], [1003, [right]]);
    });
  }
});

test("a lost connection ends the loop with 1006", () => {
  let closure;
  const app = websocket((socket) => echo(socket).then(async () => closure = await socket.closed));
  return withServer(app, {}, async (server) => {
    (await openSocket(server)).connection.socket.destroy();
    assert.equal((await until(() => closure)).code, 1006);
  });
});

test("a client that leaves during accept opens nothing that stays open", () => {
  const [asked, left] = [gate(), gate()];
  const app = websocket(echo, { accept: () => (asked.open(), left) });
  return withServer(app, { shutdownTimeout: 3000 }, async (server) => {
    const client = server.raw(requestHead("GET /", {
      connection: "Upgrade",
      upgrade: "websocket",
      "sec-websocket-version": 13,
      "sec-websocket-key": "A".repeat(22) + "==",
    }));
    await asked;
    client.socket.destroy();
    await delay(50).then(left.open).then(() => delay(50));
    await server.close();
    assert.deepEqual(server.errors, []);
  });
});

test("the class form has an instance for each connection, and runs its methods in turn", () => {
  const endings = [];
  class Counter extends WebSocketView {
    static options = { protocols: ["count"] };
    total = 0;
    accept() {
      return !this.request.url.endsWith("/refused");
    }
    async connect() {
      await delay(20);
      this.socket.send(this.socket.protocol);
    }
    async receive(message) {
      if (message === "fail") throw new Error("failed");
      await delay(Number(message));
      this.socket.send(String(this.total += Number(message)));
    }
    disconnect({ code }) {
      endings.push([this.total, code]);
    }
  }
  return withServer(Counter, {}, async (server) => {
    const headers = { "sec-websocket-protocol": "count" };
    assert.equal((await openSocket(server, { path: "/refused" })).status, 403);
    const [first, second] = await Promise.all([1, 2].map(() => openSocket(server, { headers })));
    for (const message of ["20", "1"]) first.send(message);
    assert.deepEqual(await first.take(3), ["count", "20", "21"]);
    first.close(1000);
    await until(() => endings.length);
    second.send("fail");
    await until(() => server.errors.length);
    assert.deepEqual(endings, [[21, 1000], [0, 1011]]);
  });
});
