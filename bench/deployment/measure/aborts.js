import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { requestHead, until } from "../../../tests/support/loopback.js";

const AT_ONCE = 25;
const PATIENCE = 60_000;
const CONTENT = Buffer.alloc(200_000, "x");
const FORM = Buffer.concat([
  Buffer.from('--edge\r\nContent-Disposition: form-data; name="file"; filename="a.bin"\r\n\r\n'),
  CONTENT,
  Buffer.from("\r\n--edge--\r\n"),
]);
const FORM_TYPE = { "content-type": "multipart/form-data; boundary=edge" };
const UPGRADE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": 13,
  "sec-websocket-key": Buffer.alloc(16, 7).toString("base64"),
};

/** What to send, and how the server shows that it is in the middle of each. */
const KINDS = [
  { parts: [requestHead("GET /stream")], shownBy: "producers" },
  { parts: [requestHead("GET /events")], shownBy: "producers" },
  // Deno keeps a closed socket until its next ping is due, which would look like growth.
  { parts: [requestHead("GET /quiet-socket", UPGRADE)], shownBy: "producers" },
  { parts: [requestHead("GET /download")], shownBy: "answers" },
  {
    parts: [
      requestHead("POST /upload", { ...FORM_TYPE, "content-length": FORM.length }),
      FORM.subarray(0, FORM.length / 2),
    ],
    shownBy: "files",
  },
  {
    parts: [requestHead("POST /body", { "transfer-encoding": "chunked" }), "5\r\nhello\r\n"],
    shownBy: "producers",
  },
];

/** Breaks off requests of each kind halfway, and completes some uploads. Gives how many of both. */
export async function abortRequests(server, spool) {
  const files = () => readdirSync(spool).length;
  const isIdle = async () => files() === 0 && await server.producers() === 0;
  for (const { parts, shownBy } of KINDS) {
    let answers = 0;
    const sockets = Array.from({ length: AT_ONCE }, () => {
      const socket = connect(server.port, "127.0.0.1").on("error", () => {});
      socket.once("data", (head) => {
        socket.pause();
        if (head.includes("HTTP/1.1 200")) answers++;
      });
      for (const part of parts) socket.write(part);
      return socket;
    });
    const count = { files, producers: server.producers, answers: () => answers }[shownBy];
    const [name] = parts[0].split(" HTTP");
    await until(async () => await count() === AT_ONCE, PATIENCE)
      .catch(async () => assert.fail(`${name}: ${await count()} of ${AT_ONCE} ${shownBy} began`));
    sockets.forEach((socket, index) => index % 2 ? socket.destroy() : socket.resetAndDestroy());
    await until(isIdle, PATIENCE).catch(async () =>
      assert.fail(`${name} left ${files()} files and ${await server.producers()} producers`)
    );
  }

  const headers = { ...FORM_TYPE, connection: "close" };
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    const response = await fetch(`${server.url}/upload`, { method: "POST", headers, body: FORM });
    assert.equal(await response.text(), String(CONTENT.length));
  }));
  await until(isIdle, PATIENCE).catch(() => assert.fail(`Uploads left ${files()} files`));
  return { aborted: KINDS.length * AT_ONCE, uploaded: AT_ONCE };
}
