import { type Encode, otherCharsetEncoder } from "../charset.ts";
import { forbidsBody } from "../content.ts";
import { Producer, type StreamSource } from "./producer.ts";

const utf8 = new TextEncoder();
const encodeUtf8: Encode = (text) => utf8.encode(text);

interface Format<Item> {
  /** Headers to send unless the caller gives others of the same name. */
  headers: Record<string, string>;
  toChunk(item: Item): string | Uint8Array;
  /** Called when a wait for the source starts. Returns what to call when it ends. */
  whileWaiting?(controller: ReadableStreamDefaultController<Uint8Array>): () => void;
}

/** A response whose body asks the source for one item each time the reader wants one. */
export function producedResponse<Item>(
  source: StreamSource<Item>,
  init: ResponseInit,
  format: Format<Item>,
): Response {
  const producer = new Producer(source);
  if (forbidsBody(init.status)) {
    producer.stop();
    return new Response(null, init);
  }
  const headers = new Headers(init.headers);
  for (const [name, value] of Object.entries(format.headers)) {
    if (!headers.has(name)) headers.set(name, value);
  }
  const encode = otherCharsetEncoder(headers) ?? encodeUtf8;
  let endWait: (() => void) | undefined;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      endWait = format.whileWaiting?.(controller);
      try {
        while (true) {
          const { done, value } = await producer.next();
          if (producer.stopped) return;
          if (done) return controller.close();
          const chunk = format.toChunk(value);
          const bytes = typeof chunk === "string" ? encode(chunk) : chunk;
          // Some servers take an empty chunk for the end of the body.
          if (bytes.length > 0) return controller.enqueue(bytes);
        }
      } catch (error) {
        await producer.stop();
        // Bun's server breaks the connection, but tells nobody why.
        if ("Bun" in globalThis) console.error(error);
        throw error;
      } finally {
        endWait?.();
      }
    },
    cancel() {
      endWait?.();
      return producer.stop();
    },
  }, { highWaterMark: 0 });
  return new Response(body, { status: init.status, statusText: init.statusText, headers });
}

const CHUNKS: Format<string | Uint8Array> = {
  headers: { "content-type": "application/octet-stream" },
  toChunk(chunk) {
    if (typeof chunk === "string" || chunk instanceof Uint8Array) return chunk;
    throw new TypeError(`Cannot stream a chunk: it is ${typeof chunk}, not a string or Uint8Array`);
  },
};

/** Streams text or bytes as fast as the client reads them. An error in the source breaks the body. */
export function stream(
  source: StreamSource<string | Uint8Array>,
  init: ResponseInit = {},
): Response {
  return producedResponse(source, init, CHUNKS);
}
