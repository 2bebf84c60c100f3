import { AsyncLocalStorage } from "node:async_hooks";

const encoder = new TextEncoder();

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
      const { done, value } = await inContext(() => iterator.next());
      if (cancelled) return;
      if (done) return controller.close();
      if (typeof value === "string") return controller.enqueue(encoder.encode(value));
      if (value instanceof Uint8Array) return controller.enqueue(value);
      await stop();
      throw new TypeError(`Cannot send chunk: it is ${typeof value}, not text or bytes`);
    },
    cancel() {
      cancelled = true;
      return stop();
    },
  }, { highWaterMark: 0 });
}
