import { Buffer } from "node:buffer";
import { requestHead, until } from "./loopback.js";

const OPCODES = { text: 1, binary: 2, close: 8, ping: 9, pong: 10 };

export function frame(opcode, payload) {
  const { length } = payload;
  const size = Buffer.alloc(length < 126 ? 1 : length < 65536 ? 3 : 9);
  size[0] = 0x80 | (length < 126 ? length : length < 65536 ? 126 : 127);
  if (size.length === 3) size.writeUInt16BE(length, 1);
  if (size.length === 9) size.writeUInt32BE(length, 5);
  // A mask of zeros leaves the payload as it is.
  return Buffer.concat([Buffer.from([0x80 | opcode]), size, Buffer.alloc(4), payload]);
}

/**
 * A WebSocket client on a raw connection from `withServer`. Unlike the runtimes' own clients, it
 * can set any header, show a refusal, stop reading and ignore pings, the same way on each.
 */
export async function openSocket({ raw }, { path = "/", headers = {}, answerPings = true } = {}) {
  const connection = raw(requestHead(`GET ${path}`, {
    connection: "Upgrade",
    upgrade: "websocket",
    "sec-websocket-version": 13,
    "sec-websocket-key": Buffer.alloc(16, 7).toString("base64"),
    ...headers,
  }));
  const [head] = (await connection.read(/\r\n\r\n/)).split("\r\n\r\n", 1);
  const [statusLine, ...fields] = head.split("\r\n");
  const client = {
    connection,
    status: Number(statusLine.split(" ")[1]),
    headers: new Headers(fields.map((field) => field.split(/: (.*)/, 2))),
    messages: [],
    pings: 0,
    closure: undefined,
    send: (data) => connection.write(frame(typeof data === "string" ? 1 : 2, Buffer.from(data))),
    close: (code, reason = "") =>
      connection.write(
        frame(OPCODES.close, Buffer.concat([Buffer.from([code >> 8, code]), Buffer.from(reason)])),
      ),
    /** Resolves to all messages, once there are `count`. */
    take: (count) => until(() => client.messages.length >= count && client.messages),
    closed: () => until(() => client.closure),
  };
  if (client.status !== 101) return client;

  let pending = Buffer.from(connection.received.slice(head.length + 4), "latin1");
  function parse(chunk) {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 2) {
      const start = pending[1] === 127 ? 10 : pending[1] === 126 ? 4 : 2;
      if (pending.length < start) return;
      const length = start === 10
        ? pending.readUInt32BE(6)
        : start === 4
        ? pending.readUInt16BE(2)
        : pending[1];
      if (pending.length < start + length) return;
      onFrame(pending[0] & 15, pending.subarray(start, start + length));
      pending = pending.subarray(start + length);
    }
  }
  function onFrame(opcode, payload) {
    if (opcode === OPCODES.text) client.messages.push(payload.toString());
    if (opcode === OPCODES.binary) client.messages.push([...payload]);
    if (opcode === OPCODES.ping) client.pings++;
    if (opcode === OPCODES.ping && answerPings) connection.write(frame(OPCODES.pong, payload));
    if (opcode === OPCODES.close) {
      client.closure = { code: payload.readUInt16BE(0), reason: payload.subarray(2).toString() };
      connection.socket.end(frame(OPCODES.close, payload));
    }
  }
  connection.socket.on("data", parse);
  parse(Buffer.alloc(0));
  return client;
}
