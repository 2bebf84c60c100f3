import { Buffer } from "node:buffer";
import { connect } from "node:net";
import { serve } from "@crax/server";

export const delay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** A promise with its `resolve` on it. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => open = resolve), { open });
}

/** Waits until `check` gives something truthy, and returns that. */
export async function until(check, timeout = 15_000) {
  const deadline = Date.now() + timeout;
  while (true) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${check}`);
    await delay(5);
  }
}

/** Waits until `read` has given the same value for a while, and returns it. */
export async function settled(read) {
  for (let last, same = 0;; await delay(40)) {
    const value = read();
    same = value === last ? same + 1 : 0;
    if (same === 4) return value;
    last = value;
  }
}

/** A TCP connection that collects what it receives, as Latin-1, in `received`. */
export function rawConnection(port, text = "") {
  const socket = connect(port, "127.0.0.1");
  const connection = {
    socket,
    received: "",
    closed: false,
    write: (data) => new Promise((resolve) => socket.write(data, resolve)),
    /** Resolves to everything received, once it matches `pattern`. */
    read: (pattern) => until(() => pattern.test(connection.received) && connection.received),
  };
  socket.on("data", (chunk) => connection.received += Buffer.from(chunk).toString("latin1"));
  socket.on("error", (error) => connection.error = error);
  socket.on("close", () => connection.closed = true);
  if (text) socket.write(text);
  return connection;
}

/** The head of an HTTP/1.1 request, from a line such as `GET /`. */
export function requestHead(line, headers = {}) {
  const fields = Object.entries({ host: "localhost", ...headers })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${value}\r\n`);
  return `${line} HTTP/1.1\r\n${fields.join("")}\r\n`;
}

/**
 * Runs `use` against a server on a free port. `errors` collects what the server reports, and
 * `raw` opens a connection that is dropped afterwards.
 */
export async function withServer(app, options, use) {
  const errors = [];
  const connections = [];
  const onError = (error) => errors.push(error);
  const server = await serve(app, { port: 0, signals: false, onError, ...options });
  function raw(text) {
    connections.push(rawConnection(server.port, text));
    return connections.at(-1);
  }
  try {
    return await use({ ...server, errors, raw });
  } finally {
    for (const { socket } of connections) socket.destroy();
    await server.close();
  }
}
