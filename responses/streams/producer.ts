import { AsyncLocalStorage } from "node:async_hooks";

/** What a streamed body is made from. A function gets a signal that fires if the client leaves. */
export type StreamSource<Item> =
  | Iterable<Item>
  | AsyncIterable<Item>
  | ((signal: AbortSignal) => Iterable<Item> | AsyncIterable<Item>);

type AnyIterator<Item> = Iterator<Item> | AsyncIterator<Item>;

function isIterable(value: unknown): boolean {
  return typeof value === "object" && value !== null && !ArrayBuffer.isView(value) &&
    (Symbol.asyncIterator in value || Symbol.iterator in value);
}

function iterate<Item>(items: Iterable<Item> | AsyncIterable<Item>): AnyIterator<Item> {
  if (!isIterable(items)) {
    throw new TypeError("Cannot stream: the source function did not return an iterable of chunks");
  }
  if (items instanceof ReadableStream) {
    // A stream's own iterator would queue `return` behind a pending read.
    const reader = items.getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<Item>>,
      return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
    };
  }
  return Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
}

/** Draws items from a source in the asynchronous context of its creation, and stops it once. */
export class Producer<Item> {
  readonly #source: StreamSource<Item>;
  readonly #inContext = AsyncLocalStorage.snapshot();
  readonly #controller = new AbortController();
  #iterator: AnyIterator<Item> | undefined;
  #waiting = false;
  #ended = false;

  constructor(source: StreamSource<Item>) {
    if (typeof source !== "function" && !isIterable(source)) {
      throw new TypeError("Cannot stream: the source is not an iterable of chunks or a function");
    }
    this.#source = source;
  }

  get stopped(): boolean {
    return this.#controller.signal.aborted;
  }

  async next(): Promise<IteratorResult<Item>> {
    this.#waiting = true;
    try {
      const result = await this.#inContext(() => {
        const source = this.#source;
        this.#iterator ??= iterate(
          typeof source === "function" ? source(this.#controller.signal) : source,
        );
        return this.#iterator.next();
      });
      if (result.done) this.#ended = true;
      return result;
    } catch (error) {
      this.#ended = true;
      if (!this.stopped) throw error;
      this.#report(error);
      return { done: true, value: undefined };
    } finally {
      this.#waiting = false;
    }
  }

  /** Fires the signal and runs the source's cleanup. Never rejects. */
  async stop(): Promise<void> {
    if (this.#ended || this.stopped) return;
    const waiting = this.#waiting;
    const cleanup = this.#inContext(async () => {
      this.#controller.abort();
      if (typeof this.#source !== "function") this.#iterator ??= iterate(this.#source);
      await this.#iterator?.return?.();
    }).catch((error) => this.#report(error));
    // A generator that ignores the signal returns only when its wait ends, which may be never.
    if (!waiting) await cleanup;
  }

  /** Once the body is gone, the log is the only place left for an error. */
  #report(error: unknown): void {
    if ((error as Error | undefined)?.name === "AbortError") return;
    this.#inContext(() => console.error("Cannot stop a streamed body cleanly:", error));
  }
}
