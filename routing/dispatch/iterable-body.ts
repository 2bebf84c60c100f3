import { AsyncLocalStorage } from "node:async_hooks";

const encoder = new TextEncoder();

export function isChunk(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || value instanceof Uint8Array;
}

export function notAChunk(value: unknown): TypeError {
  const advice = typeof value === "object" ? ". For events, return sse(generator)" : "";
  return new TypeError(`Cannot send chunk: it is ${typeof value}, not text or bytes${advice}`);
}

function iterate(source: AsyncIterable<unknown>): AsyncIterator<unknown> {
  if (!(source instanceof ReadableStream)) return source[Symbol.asyncIterator]();
  // A stream's own iterator would queue `return` behind a pending read.
  const reader = source.getReader();
  const ended = () => ({ done: true, value: undefined });
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: (reason) => reader.cancel(reason).then(ended, ended),
  };
}

/** A body that asks for each chunk when the client is ready, in the request's own context. */
export function iterableBody(
  source: AsyncIterable<unknown>,
  checkText?: (text: string) => void,
): ReadableStream<Uint8Array> {
  const inContext = AsyncLocalStorage.snapshot();
  const iterator = iterate(source);
  const stop = (reason: unknown) => inContext(async () => void await iterator.return?.(reason));
  let cancelled = false;

  function toBytes(chunk: unknown): Uint8Array {
    if (chunk instanceof Uint8Array) return chunk;
    if (chunk instanceof ArrayBuffer) return new Uint8Array(chunk);
    if (ArrayBuffer.isView(chunk)) {
      return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    }
    if (typeof chunk !== "string") throw notAChunk(chunk);
    checkText?.(chunk);
    return encoder.encode(chunk);
  }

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
        await stop(error);
        // Bun's server breaks the connection, but tells nobody why.
        if ("Bun" in globalThis) console.error(error);
        throw error;
      }
    },
    cancel(reason) {
      cancelled = true;
      return stop(reason);
    },
  }, { highWaterMark: 0 });
}

/** The items of a generator whose first has been taken. Closing it closes the generator. */
export function resumed(
  first: IteratorResult<unknown>,
  generator: Generator<unknown>,
): AsyncIterable<unknown> {
  let pending: IteratorResult<unknown> | undefined = first;
  const iterator: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () =>
      new Promise((resolve) => {
        resolve(pending ?? generator.next());
        pending = undefined;
      }),
    return: () => new Promise((resolve) => resolve(generator.return(undefined))),
  };
  return iterator;
}
