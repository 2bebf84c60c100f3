// The limit is over a minute, so this drives the class that enforces it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { KeepAlive } from "../../server/runtimes/node/keep-alive.ts";
import { delay, gate, rawConnection, requestHead, until, withServer } from "../support/loopback.js";

test("an idle connection closes, but not while an answer is due or under way", async () => {
  const keepAlive = new KeepAlive(25);
  const finish = gate();
  const server = createServer(async (incoming, outgoing) => {
    const usage = keepAlive.hold(incoming.socket);
    if (incoming.url === "/late") await finish;
    if (incoming.url === "/stream") {
      outgoing.write("start");
      finish.then(() => outgoing.end("done"));
    } else outgoing.end("done");
    usage.releaseAfter(outgoing);
  }).listen(0, "127.0.0.1");
  server.keepAliveTimeout = 0;
  await once(server, "listening");
  const clients = ["/", "/late", "/stream"]
    .map((path) => rawConnection(server.address().port, requestHead(`GET ${path}`)));
  try {
    await until(() => clients[0].closed);
    await delay(100);
    assert.deepEqual(clients.map(({ closed }) => closed), [true, false, false]);
    finish.open();
    await until(() => clients.every(({ closed }) => closed));
    for (const { received } of clients) assert.match(received, /done/);
  } finally {
    keepAlive.stop();
    for (const { socket } of clients) socket.destroy();
    server.close();
  }
});

// Node's own 417 would leave a connection that nothing counts, and so nothing closes.
test("a request with an unknown expectation reaches the application", () =>
  withServer(() => new Response("hello"), {}, async ({ raw }) => {
    const client = raw(requestHead("GET /", { expect: "other" }));
    assert.match(await client.read(/\r\n\r\n/), /^HTTP\/1.1 200/);
  }));
