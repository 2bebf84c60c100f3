import type { Buffer } from "node:buffer";
import type { EventEmitter } from "node:events";
import type { ServerResponse } from "node:http";
// @ts-ignore The package has no types, which only some compilers mind.
// @ts-types="./ws.d.ts"
import { WebSocketServer } from "ws";
import type { UpgradePlan } from "../../websocket/transport.ts";

interface WebSocket extends EventEmitter {
  readonly bufferedAmount: number;
  send(data: string | Uint8Array): void;
  close(code: number, reason: string): void;
  terminate(): void;
  ping(): void;
}

/** Takes the socket away from `outgoing` and completes the handshake. */
export function upgradeOnNode(
  outgoing: ServerResponse,
  { plan, head, headers }: { plan: UpgradePlan; head: Uint8Array; headers: Headers },
): void {
  const { req: incoming } = outgoing;
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: plan.maxMessageSize,
    handleProtocols: () => plan.protocol || false,
  });
  server.on("headers", (lines: string[]) => {
    for (const [name, value] of headers) lines.push(`${name}: ${value}`);
  });
  outgoing.detachSocket(incoming.socket);
  server.handleUpgrade(incoming, incoming.socket, head, (socket: WebSocket) => {
    const events = plan.open({
      send: (data) => socket.send(data),
      close: (code, reason) => socket.close(code, reason),
      terminate: () => socket.terminate(),
      ping: () => socket.ping(),
      buffered: () => socket.bufferedAmount,
    });
    // Bytes are copied, because the buffer may be a slice of a pool shared with other sockets.
    socket.on(
      "message",
      (data: Buffer, binary: boolean) =>
        events.message(binary ? new Uint8Array(data) : String(data)),
    );
    socket.on("pong", events.pong);
    socket.on("error", ({ code }: { code?: string }) => {
      if (code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") events.oversized();
      else events.closed(1006, "");
    });
    socket.on("close", (code: number, reason: Buffer) => events.closed(code, String(reason)));
  });
}
