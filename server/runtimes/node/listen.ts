import { createServer, type IncomingMessage, type Server, ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { plainText } from "../../server-error.ts";
import type { Binding, Handle, Listener } from "../adapter.ts";
import { NodeConnection } from "./connection.ts";
import { Incoming } from "./incoming.ts";
import { IS_NODE } from "./is-node.ts";
import { KeepAlive } from "./keep-alive.ts";
import { closeWithSocket } from "./pipelined.ts";
import { toRequest } from "./request.ts";
import { hasBody, limitLinger } from "./request-body.ts";
import { writeResponse } from "./response.ts";
import { spareUnsent } from "./spare-unsent.ts";

/** Longer than proxies keep an idle connection, so that they never reuse one as it closes. */
const KEEP_ALIVE = 75_000;
const SWEEP_INTERVAL = 100;

export async function listen(handle: Handle, { state, port, shared }: Binding): Promise<Listener> {
  const { hostname, tls, timeouts, report } = state.settings;
  const headersTimeout = timeouts?.headers ?? 60_000;
  const options = {
    IncomingMessage: Incoming,
    keepAliveTimeout: IS_NODE ? 0 : KEEP_ALIVE,
    // A request without a body needs no stream to be run to its end.
    optimizeEmptyRequests: IS_NODE,
    headersTimeout,
    // Node's default would cut off any upload that takes five minutes.
    requestTimeout: 0,
    connectionsCheckingInterval: Math.ceil(headersTimeout / 4),
  };
  const server = (tls
    ? (await import("node:https")).createServer({
      ...options,
      ...tls,
      handshakeTimeout: headersTimeout,
    })
    : createServer(options)) as Server;

  function respond(incoming: IncomingMessage, outgoing: ServerResponse, head?: Uint8Array): void {
    if (!IS_NODE) silent.delete(incoming.socket);
    else if (!outgoing.socket) closeWithSocket(outgoing, incoming.socket);
    const connection = new NodeConnection(state, outgoing, head);
    connection.usage = keepAlive?.hold(incoming.socket);
    try {
      connection.request = toRequest(connection);
    } catch (error) {
      return send(plainText(400, `Cannot read request: ${(error as Error).message}`), connection);
    }
    const answer = handle(connection.request, connection);
    if (answer instanceof Promise) answer.then((response) => send(response, connection));
    else send(answer, connection);
  }

  function send(response: Response, { upgraded, outgoing, usage }: NodeConnection): void {
    if (upgraded) return;
    if (!outgoing.req.complete && hasBody(outgoing.req)) outgoing.on("finish", limitLinger);
    writeResponse(response, outgoing, report);
    usage?.releaseAfter(outgoing);
  }

  const sockets = new Set<Socket>();
  // Bun counts no bytes, so `bytesRead` alone does not tell who has never spoken.
  const silent = new WeakSet<Socket>();
  function track(socket: Socket): void {
    sockets.add(socket);
    silent.add(socket);
    socket.once("close", () => sockets.delete(socket));
  }
  server.on("connection", track);
  if (IS_NODE) {
    // With TLS, requests and responses pass through a second socket.
    server.on("secureConnection", track);
    spareUnsent(server, sockets);
  }
  server.on("request", respond);
  // Node's own 417 would leave the connection open, and unknown to `keepAlive`.
  server.on("checkExpectation", respond);
  server.on("upgrade", (incoming: IncomingMessage, socket: Socket, head: Uint8Array) => {
    // Node hands over the bare socket, but a refusal is still an ordinary response.
    socket.on("error", () => socket.destroy());
    const outgoing = new ServerResponse(incoming);
    outgoing.shouldKeepAlive = false;
    try {
      outgoing.assignSocket(socket);
    } catch {
      return void socket.destroy(); // Pipelined behind a request that is still being answered.
    }
    socket.on("drain", () => outgoing.emit("drain"));
    outgoing.once("finish", () => socket.destroySoon());
    respond(incoming, outgoing, head);
  });

  // On Node itself, node:cluster shares the port.
  const reusePort = shared && "Deno" in globalThis;
  await new Promise<void>((resolve, reject) => {
    server.once("error", reject).listen({ port, host: hostname, backlog: 4096, reusePort }, () => {
      server.off("error", reject).on("error", report);
      resolve();
    });
  });

  const keepAlive = IS_NODE ? new KeepAlive(KEEP_ALIVE) : undefined;
  let sweeper: ReturnType<typeof setInterval> | undefined;
  return {
    port: (server.address() as AddressInfo).port,
    stop: () =>
      new Promise<void>((resolve) => {
        keepAlive?.stop();
        // Node would wait for connections that fall idle later, and those that never spoke.
        sweeper = setInterval(() => {
          server.closeIdleConnections();
          for (const socket of sockets) {
            if (socket.bytesRead === 0 && silent.has(socket)) socket.destroy();
          }
        }, SWEEP_INTERVAL);
        server.close(() => resolve());
      }).finally(() => clearInterval(sweeper)),
    destroy() {
      clearInterval(sweeper);
      server.closeAllConnections();
      for (const socket of sockets) socket.destroy();
    },
  };
}
