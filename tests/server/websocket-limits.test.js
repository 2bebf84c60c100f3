import assert from "node:assert/strict";
import { test } from "node:test";
import { Buffer } from "node:buffer";
import { websocket, WebSocketView } from "@crax/server";
import { delay, settled, until, withServer } from "../support/loopback.js";
import { frame, openSocket } from "../support/websocket-client.js";

async function echo(socket) {
  for await (const message of socket) socket.send(message);
}

test("the size limit counts bytes, and closes with 1009", () => {
  let closure;
  const app = websocket(async (socket) => {
    await echo(socket);
    closure = await socket.closed;
  }, { maxMessageSize: 100 });
  return withServer(app, {}, async (server) => {
    const client = await openSocket(server);
    client.send("é".repeat(50));
    await client.take(1);
    client.send("é".repeat(51));
    assert.equal((await client.closed()).code, 1009);
    assert.equal((await until(() => closure)).code, 1009);
  });
});

test("unread messages are bounded, empty ones too, and read ones do not count", async () => {
  const options = { maxReceiveQueue: 1000 };
  await withServer(websocket((socket) => socket.closed, options), {}, async (server) => {
    const client = await openSocket(server);
    client.connection.write(Buffer.concat(Array(40).fill(frame(1, Buffer.alloc(0)))));
    assert.deepEqual(await client.closed(), { code: 1008, reason: "Sending too fast" });
  });
  await withServer(websocket(echo, options), {}, async (server) => {
    const client = await openSocket(server);
    for (let count = 1; count <= 5; count++) {
      client.send("x".repeat(900));
      await client.take(count);
    }
  });
});

const BLOCK = "x".repeat(60_000);

test("a client that stops reading is closed before much piles up", () => {
  let outcome;
  const app = websocket(async (socket) => {
    await socket.receive();
    let sent = 0;
    while (sent < 2000 && socket.send(BLOCK)) if (++sent % 4 === 0) await delay(1);
    outcome = { sent, ...await socket.closed };
  }, { maxSendQueue: 500_000 });
  return withServer(app, {}, async (server) => {
    const client = await openSocket(server);
    client.connection.socket.pause();
    client.send("go");
    const { sent, code } = await until(() => outcome);
    assert.equal(code, 1008);
    assert.ok(sent < 400, `${sent} blocks were accepted`);
  });
});

test("drain paces a producer to a slow client, and nothing is lost", () => {
  let sent = 0;
  const app = websocket(async (socket) => {
    await socket.receive();
    for (; sent < 300; sent++) {
      socket.send(BLOCK);
      await socket.drain();
    }
  }, { maxSendQueue: 100_000 });
  return withServer(app, {}, async (server) => {
    const client = await openSocket(server);
    client.connection.socket.pause();
    client.send("go");
    await until(() => sent);
    assert.ok(await settled(() => sent) < 300);
    client.connection.socket.resume();
    assert.deepEqual([(await client.closed()).code, client.messages.length], [1000, 300]);
  });
});

test("pings keep a quiet client, and drop one that does not answer", () => {
  const closures = [];
  const app = websocket(async (socket) => closures.push(await socket.closed), {
    pingInterval: 400,
  });
  return withServer(app, {}, async (server) => {
    const alive = await openSocket(server);
    const dead = await openSocket(server, { answerPings: false });
    await until(() => dead.connection.closed && alive.pings >= 3);
    assert.deepEqual([closures.map(({ code }) => code), alive.closure], [[1006], undefined]);
  });
});

test("bad options are refused when the route is defined", () => {
  assert.throws(() => websocket(echo, { maxMessageSize: 2 ** 25 }), /"maxMessageSize"/);
  assert.throws(() => websocket(echo, { pingInterval: -1 }), /"pingInterval"/);
  for (const origins of [["https://a.example/"], ["a.example"], ["*"], "https://a.example"]) {
    assert.throws(() => websocket(echo, { origins }), /"origins" must list/);
  }
});

test("a guard that the class form does not have is an error, and opens no socket", () => {
  for (const statics of [{ loginRequired: true }, { options: { accept: () => false } }]) {
    const Chat = Object.assign(class extends WebSocketView {}, statics);
    assert.throws(() => Chat.fetch(new Request("http://localhost/")), /use the route's middleware/);
  }
});
