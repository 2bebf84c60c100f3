import type { ClientRequest, IncomingMessage } from "node:http";

/** Sends a request's body as fast as the upstream takes it. Rejects if the body itself fails. */
export async function upload(body: ReadableStream<Uint8Array>, call: ClientRequest): Promise<void> {
  const reader = body.getReader();
  let resume: (() => void) | undefined;
  let isClosed = false;
  call.on("drain", () => resume?.()).on("close", () => {
    isClosed = true;
    resume?.();
  });
  while (!isClosed) {
    const { done, value } = await reader.read();
    if (done) return void call.end();
    if (value.length === 0) continue;
    // Only now: on Deno a request without a body has an empty one, and many servers refuse chunks.
    if (!call.headersSent && !call.hasHeader("content-length")) {
      call.setHeader("transfer-encoding", "chunked");
    }
    if (!isClosed && !call.write(value)) await new Promise<void>((resolve) => resume = resolve);
  }
  // Cancelling would break the client's connection before it has the upstream's early answer.
  reader.releaseLock();
}

/** The upstream's body, read as fast as the client takes it. One that is cut short fails. */
export function download(answer: IncomingMessage, hangUp: () => void): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Uint8Array> = answer[Symbol.asyncIterator]();
  let cancelled = false;
  // An error waits in the iterator until the next read.
  answer.on("error", () => {});
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (cancelled) return;
        if (done) controller.close();
        else controller.enqueue(value);
      } catch (cause) {
        if (!cancelled) {
          throw new Error("Cannot proxy: the upstream's body was cut short", { cause });
        }
      }
    },
    cancel() {
      cancelled = true;
      hangUp();
    },
  }, { highWaterMark: 0 });
}
