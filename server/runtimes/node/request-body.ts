import { Buffer } from "node:buffer";
import type { IncomingMessage, ServerResponse } from "node:http";
import { clientLeft, tooLate } from "../../requests/body-errors.ts";
import type { Incoming } from "./incoming.ts";

export function hasBody({ method, headers }: IncomingMessage): boolean {
  return method !== "GET" && method !== "HEAD" &&
    (headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0);
}

/** The whole body, read without a web stream. */
export function readWhole(outgoing: ServerResponse): Promise<ArrayBuffer> {
  const incoming = outgoing.req as Incoming;
  return new Promise((resolve, reject) => {
    if (outgoing.writableFinished) return reject(tooLate());
    if (incoming.destroyed) return reject(clientLeft());
    // Also tells Node that the body is wanted, so that an early response does not discard the rest.
    const arrived = incoming.read();
    const chunks: Uint8Array[] = arrived ? [arrived] : [];
    // From Node 26 on, a read gives one chunk and not all that has arrived.
    while (incoming.readableLength > 0) chunks.push(incoming.read());
    const done = (isComplete: boolean) =>
      isComplete ? resolve(joined(chunks)) : reject(clientLeft());
    if (incoming.complete) return done(true);
    incoming.receiver = { chunks, done };
    incoming.failRead = reject;
  });
}

function joined(chunks: Uint8Array[]): ArrayBuffer {
  const bytes = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
  // A view into a pooled buffer would expose its neighbours.
  const isOwn = bytes.byteLength === bytes.buffer.byteLength;
  return (isOwn ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
}

/**
 * The body as a stream that reads only on demand. What the application leaves is discarded:
 * closing the socket instead would reset the connection before the client has read the answer.
 */
export function toBodyStream(outgoing: ServerResponse): ReadableStream<Uint8Array> {
  const incoming = outgoing.req as Incoming;
  let controller: ReadableStreamDefaultController<Uint8Array>;
  let phase: "unread" | "paused" | "waiting" | "over" = "unread";

  function onData(chunk: Uint8Array): void {
    phase = "paused";
    incoming.failRead = undefined;
    incoming.pause();
    controller.enqueue(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  }

  function discard(error?: Error): void {
    if (phase === "over") return;
    phase = "over";
    incoming.failRead = undefined;
    incoming.off("data", onData).resume();
    if (error) controller.error(error);
  }

  const brokenOff = () => discard(clientLeft());

  outgoing.once("finish", () => {
    if (phase === "unread" || (phase === "paused" && !incoming.complete)) discard(tooLate());
  });

  return new ReadableStream({
    start: (given) => void (controller = given),
    pull() {
      if (phase === "unread" && outgoing.writableFinished) return discard(tooLate());
      if (incoming.destroyed && !incoming.readableEnded) return brokenOff();
      if (phase === "unread") {
        incoming.on("data", onData).once("close", brokenOff).once("end", () => {
          if (phase !== "over") controller.close();
          phase = "over";
        });
      }
      phase = "waiting";
      incoming.failRead = discard;
      incoming.resume();
    },
    cancel: () => discard(),
  }, { highWaterMark: 0 });
}
