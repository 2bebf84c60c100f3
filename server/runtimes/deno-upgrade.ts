import { delay } from "../deadline.ts";
import type { SocketClosure } from "../websocket/socket.ts";
import { CLOSE_GRACE, type SocketEvents, type UpgradePlan } from "../websocket/transport.ts";

declare const Deno: {
  upgradeWebSocket(request: Request, options: object): { socket: WebSocket; response: Response };
};

/** Upgrades the very request that `Deno.serve` made. */
export function upgradeOnDeno(request: Request, plan: UpgradePlan): Response {
  // Deno closes the request as it upgrades, and keeps only what has been read by then.
  void [request.url, request.method, [...request.headers]];
  const { socket, response } = Deno.upgradeWebSocket(request, {
    protocol: plan.protocol || undefined,
    // Deno pings by itself, after half of this many seconds of silence.
    idleTimeout: plan.pingInterval / 500,
  });
  socket.binaryType = "arraybuffer";
  let events: SocketEvents | undefined;
  socket.onopen = () => {
    events = plan.open({
      send: (data) => socket.readyState === socket.OPEN && socket.send(data as string),
      close: (code, reason) => void closeWhenSent(socket, { code, reason }),
      buffered: () => socket.bufferedAmount,
    });
  };
  socket.onmessage = ({ data }) =>
    events?.message(typeof data === "string" ? data : new Uint8Array(data));
  socket.onerror = () => events?.closed(1006, "");
  socket.onclose = ({ code, reason }) => events?.closed(code || 1006, reason);
  return response;
}

/** Deno drops all that is unsent, the close frame too, if it reads a message while closing. */
async function closeWhenSent(socket: WebSocket, { code, reason }: SocketClosure): Promise<void> {
  const deadline = performance.now() + CLOSE_GRACE;
  do await delay(5); while (
    socket.readyState === socket.OPEN && socket.bufferedAmount > 0 && performance.now() < deadline
  );
  socket.close(code, reason);
}
