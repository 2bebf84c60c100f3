import type { Server } from "node:http";
import type { Socket } from "node:net";

/**
 * Node takes a connection for idle once its response has ended, even if a slow client has yet to
 * receive it. Only Node knows which are receiving a request, so its choice is narrowed, not redone.
 */
export function spareUnsent(server: Server, sockets: ReadonlySet<Socket>): void {
  const closeIdle = server.closeIdleConnections.bind(server);
  server.closeIdleConnections = () => {
    const sending = [...sockets].filter((socket) => socket.writableLength > 0);
    for (const socket of sending) socket.destroy = () => socket;
    try {
      closeIdle();
    } finally {
      for (const socket of sending) Reflect.deleteProperty(socket, "destroy");
    }
  };
}
