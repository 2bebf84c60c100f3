import { Buffer } from "node:buffer";
import { constants, generateKeyPairSync, privateDecrypt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

const CLIENT_SSL = 0x800;
const SALT = "12345678901234567890";
const OK = [0, 0, 0, 2, 0, 0, 0];
const END = [0xfe, 0, 0, 2, 0];
// One text column and one row, which the driver asks for after `set names`.
const CHARSET = [
  [[1]],
  ["\x03def\0\0\0\x01c\0", [12, 45, 0, 28, 0, 0, 0, 253, 0, 0, 0, 0, 0]],
  [END],
  ["\x07utf8mb4"],
  [END],
];
let keys;

function greeting(hasTls) {
  const capabilities = [0xff, hasTls ? 0xff : 0xf7];
  return [[10], "8.4.6\0", [1, 0, 0, 0], `${SALT.slice(0, 8)}\0`, capabilities, [255, 2, 0]]
    .concat([[0x3f, 0, 21], Buffer.alloc(10), `${SALT.slice(8)}\0`, "caching_sha2_password\0"]);
}

function decrypt(bytes) {
  const key = { key: keys.privateKey, padding: constants.RSA_PKCS1_OAEP_PADDING, oaepHash: "sha1" };
  const mixed = privateDecrypt(key, bytes);
  return Buffer.from(mixed.map((byte, at) => byte ^ SALT.charCodeAt(at % 20))).toString().slice(
    0,
    -1,
  );
}

/**
 * Speaks as MySQL 8 does to an account that is not in its cache. It hangs up on a request for TLS.
 * `answer` gives an error number for a query, 0 for success, or nothing to leave it waiting.
 */
export async function mysql8({ hasTls = false, answer = () => 0 } = {}) {
  keys ??= generateKeyPairSync("rsa", {
    modulusLength: 1024,
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  });
  const [heard, sockets] = [[], []];

  function reply(sequence, body) {
    if (sequence === 1) return [[1, 4]];
    if (sequence === 3 && body.length === 1) return [[1], keys.publicKey];
    if (sequence > 0) {
      heard.push(sequence === 5 ? `encrypted ${decrypt(body)}` : "a plain password");
      return [OK];
    }
    const errno = answer(body.toString("utf8", 1));
    if (errno === undefined) return undefined;
    return errno ? [[0xff, errno & 0xff, errno >> 8], "#23000refused"] : [OK];
  }

  const server = createServer((socket) => {
    const send = (sequence, parts) => {
      const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
      socket.write(
        Buffer.concat([Buffer.from([body.length, body.length >> 8, 0, sequence]), body]),
      );
    };
    sockets.push(socket.on("error", () => {}));
    send(0, greeting(hasTls));
    socket.on("data", (data) => {
      const [sequence, body] = [data[3], data.subarray(4)];
      if (sequence === 1 && body.readUInt32LE() & CLIENT_SSL) {
        heard.push("a request for TLS");
        return socket.destroy();
      }
      const isQuit = sequence === 0 && body[0] === 1;
      if (isQuit) return socket.end();
      if (body.includes("@@character_set_client")) {
        return CHARSET.forEach((parts, at) => send(at + 1, parts));
      }
      const parts = reply(sequence, body);
      if (parts) send(sequence + 1, parts);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `mysql://app:secret@127.0.0.1:${server.address().port}/app`,
    heard,
    sockets,
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
