import { AsyncLocalStorage } from "node:async_hooks";

const encoder = new TextEncoder();

function toBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === "string") return encoder.encode(chunk);
  if (chunk instanceof Uint8Array) return chunk;
  throw new TypeError(`Cannot send chunk: it is ${typeof chunk}, not text or bytes`);
}

/** A body that asks for each chunk when the client is ready, in the request's own context. */
export function iterableBody(
  source: AsyncIterable<unknown> | Iterable<unknown>,
): ReadableStream<Uint8Array> {
  const inContext = AsyncLocalStorage.snapshot();
  const iterator = Symbol.asyncIterator in source
    ? source[Symbol.asyncIterator]()
    : source[Symbol.iterator]();
  const stop = () => inContext(async () => void await iterator.return?.());
  let cancelled = false;

  return new ReadableStream({
    async pull(controller) {
      try {
        for (;;) {
          const { done, value } = await inContext(() => iterator.next());
          if (cancelled) return;
          if (done) return controller.close();
          const bytes = toBytes(value);
          // Some servers take an empty chunk for the end of the body.
          if (bytes.length > 0) return controller.enqueue(bytes);
        }
      } catch (error) {
        await stop();
        // Bun's server breaks the connection, but tells nobody why.
        if ("Bun" in globalThis) console.error(error);
        throw error;
      }
    },
    cancel() {
      cancelled = true;
      return stop();
    },
  }, { highWaterMark: 0 });
}
