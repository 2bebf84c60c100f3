import { Queue } from "../queue.ts";
import { rangeCheck } from "../settings.ts";
import type { BroadcastSubscription, SubscribeOptions } from "./broadcast.ts";

/** One subscriber's own bounded queue, which is what keeps it from holding up the others. */
export class Subscription<T> implements BroadcastSubscription<T> {
  readonly #queue = new Queue<T>();
  readonly #channel: string;
  readonly #limit: number;
  readonly #dropOldest: boolean;
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort = () => void this.return();
  #leave: (() => void) | undefined;
  #failure: Error | undefined;

  constructor(channel: string, options: SubscribeOptions & { leave: () => void }) {
    const { signal, limit = 1000, overflow = "error", leave } = options;
    rangeCheck(`subscribe to "${channel}"`)({ limit }, [1, Infinity]);
    if (overflow !== "error" && overflow !== "drop-oldest") {
      throw new TypeError(`Cannot subscribe to "${channel}": unknown overflow "${overflow}"`);
    }
    this.#channel = channel;
    this.#limit = limit;
    this.#dropOldest = overflow === "drop-oldest";
    this.#signal = signal;
    this.#leave = leave;
    signal?.addEventListener("abort", this.#onAbort);
  }

  deliver(message: T): void {
    if (this.#queue.size >= this.#limit) {
      if (!this.#dropOldest) {
        const behind = `the subscriber fell more than ${this.#limit} messages behind`;
        this.#failure = new Error(`Cannot deliver on "${this.#channel}": ${behind}`);
        return this.end();
      }
      this.#queue.shift();
    }
    this.#queue.push(message);
  }

  /** Takes no more messages; those waiting can still be read. */
  end(): void {
    this.#queue.end();
    this.#signal?.removeEventListener("abort", this.#onAbort);
    this.#leave?.();
    this.#leave = undefined;
  }

  next(): Promise<IteratorResult<T, undefined>> {
    const failure = this.#failure;
    if (!failure || this.#queue.size > 0) return this.#queue.take();
    this.#failure = undefined;
    return Promise.reject(failure);
  }

  return(): Promise<IteratorResult<T, undefined>> {
    this.#failure = undefined;
    this.#queue.clear();
    this.end();
    return this.#queue.take();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }
}
