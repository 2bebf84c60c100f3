import type { IncomingMessage, ServerResponse } from "node:http";
import { ServerError } from "../../server-error.ts";

/** How long a client may go on sending a body that has already been answered. */
const LINGER = 30_000;

/**
 * The body as a stream that reads only on demand. What the application leaves is discarded:
 * closing the socket instead would reset the connection before the client has read the answer.
 */
export function toBodyStream(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): ReadableStream<Uint8Array> {
  let controller: ReadableStreamDefaultController<Uint8Array>;
  let phase: "unread" | "paused" | "waiting" | "over" = "unread";

  function onData(chunk: Uint8Array): void {
    phase = "paused";
    incoming.pause();
    controller.enqueue(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  }

  function discard(error?: Error): void {
    if (phase === "over") return;
    phase = "over";
    incoming.off("data", onData).resume();
    if (error) controller.error(error);
  }

  const brokenOff = () =>
    discard(new ServerError(400, "Cannot read request body: the client left"));

  outgoing.once("finish", () => {
    if (phase === "unread" || (phase === "paused" && !incoming.complete)) {
      discard(new Error("Cannot read request body: the response has been sent"));
    }
    if (incoming.complete) return;
    const timer = setTimeout(() => incoming.complete || incoming.socket.destroy(), LINGER);
    (timer as unknown as { unref?(): void }).unref?.();
    incoming.once("close", () => clearTimeout(timer));
  });

  return new ReadableStream({
    start: (given) => void (controller = given),
    pull() {
      if (incoming.destroyed && !incoming.readableEnded) return brokenOff();
      if (phase === "unread") {
        incoming.on("data", onData).once("close", brokenOff).once("end", () => {
          if (phase !== "over") controller.close();
          phase = "over";
        });
      }
      phase = "waiting";
      incoming.resume();
    },
    cancel: () => discard(),
  }, { highWaterMark: 0 });
}
