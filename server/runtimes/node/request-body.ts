import { Buffer } from "node:buffer";
import type { IncomingMessage, ServerResponse } from "node:http";
import { ServerError } from "../../server-error.ts";
import type { Incoming } from "./incoming.ts";

/** How long a client may go on sending a body that has already been answered. */
const LINGER = 30_000;

const clientLeft = () => new ServerError(400, "Cannot read request body: the client left");
const tooLate = () => new Error("Cannot read request body: the response has been sent");

export function hasBody({ method, headers }: IncomingMessage): boolean {
  return method !== "GET" && method !== "HEAD" &&
    (headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0);
}

/** A listener for a response's `finish`: cuts off a client that never ends its body. */
export function limitLinger(this: ServerResponse): void {
  const incoming = this.req;
  if (incoming.complete) return;
  const { socket } = incoming;
  // Node forgets an answered request, so a read that is under way would never hear the client leave.
  const onLeave = () => incoming.complete || incoming.destroy();
  const timer = setTimeout(() => incoming.complete ? release() : socket.destroy(), LINGER);
  (timer as unknown as { unref?(): void }).unref?.();
  function release(): void {
    clearTimeout(timer);
    socket.off("close", onLeave);
  }
  socket.once("close", onLeave);
  incoming.once("close", release);
  // A body that is read whole bypasses the stream, which closes only if it flows.
  if ((incoming as Incoming).receiver) incoming.resume();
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
    if (incoming.complete) done(true);
    else incoming.receiver = { chunks, done };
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
  const incoming = outgoing.req;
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
      incoming.resume();
    },
    cancel: () => discard(),
  }, { highWaterMark: 0 });
}
