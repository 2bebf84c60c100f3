import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

const queues = new WeakMap<Socket, Set<ServerResponse>>();

/** Closes a response that still waits for its turn when the client leaves, as Node 22 does not. */
export function closeWithSocket(outgoing: ServerResponse, socket: Socket): void {
  const queue = queues.get(socket) ?? watch(socket);
  queue.add(outgoing);
  outgoing.once("socket", () => queue.delete(outgoing));
}

function watch(socket: Socket): Set<ServerResponse> {
  const queue = new Set<ServerResponse>();
  queues.set(socket, queue);
  socket.once("close", () => {
    for (const outgoing of queue) if (!outgoing.destroyed) outgoing.destroy().emit("close");
  });
  return queue;
}
