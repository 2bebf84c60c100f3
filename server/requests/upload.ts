import { delay, within } from "../deadline.ts";
import { ServerError } from "../server-error.ts";
import { stalled, tooLarge, tooLate } from "./body-errors.ts";

/** How long a client may go on sending a body that has already been answered. */
export const LINGER = 30_000;
/** How long the client, or an application that still reads it, may pause in such a body. */
const PATIENCE = 5000;
const POLL = 50;

interface UploadOptions {
  /** The declared size, or NaN. */
  size: number;
  limit: number;
  timeout: number;
  /** Whether cancelling the source makes the runtime throw away the rest. If not, call `discard`. */
  cancels: boolean;
  onFailure(error: ServerError): void;
}

/** A request's body, passed on piece by piece so that it can be counted, timed and discarded. */
export class Upload {
  readonly stream: ReadableStream<Uint8Array>;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  readonly #options: UploadOptions;
  #controller!: ReadableStreamDefaultController<Uint8Array>;
  #next: Promise<ReadableStreamReadResult<Uint8Array>> | undefined;
  #received = 0;
  #hasEnded = false;
  #isWanted = true;
  /** When the application last got a piece, or `Infinity` while it waits for one. */
  #servedAt = 0;

  constructor(source: ReadableStream<Uint8Array>, options: UploadOptions) {
    this.#reader = source.getReader();
    this.#options = options;
    this.stream = new ReadableStream({
      start: (controller) => void (this.#controller = controller),
      pull: () => this.#pull(),
      cancel: () => this.#drop(),
    }, { highWaterMark: 0 });
  }

  /** Whether the client may still be sending. */
  get isUnfinished(): boolean {
    return !this.#hasEnded && this.#received !== this.#options.size;
  }

  /**
   * Throws away what the application leaves, because closing on unread data resets the connection
   * before the client has read its answer.
   */
  async discard(): Promise<void> {
    const isBeingRead = () =>
      this.#isWanted && this.stream.locked && performance.now() - this.#servedAt < PATIENCE;
    while (this.isUnfinished && isBeingRead()) await delay(POLL);
    if (this.isUnfinished) this.#controller.error(tooLate());
    const deadline = performance.now() + LINGER;
    const timeout = Math.min(PATIENCE, this.#options.timeout);
    try {
      while (this.isUnfinished && performance.now() < deadline) await this.#read(timeout);
    } catch {
      // The client has left or fallen silent.
    }
    this.#reader.cancel().catch(() => {});
  }

  async #pull(): Promise<void> {
    const { size, limit, timeout, onFailure } = this.#options;
    try {
      if (size > limit) throw tooLarge(limit);
      this.#servedAt = Infinity;
      const chunk = await this.#read(timeout);
      this.#servedAt = performance.now();
      if (!this.#isWanted) return;
      if (this.#received > limit) throw tooLarge(limit);
      if (chunk) this.#controller.enqueue(chunk);
      else this.#controller.close();
    } catch (error) {
      if (this.#isWanted && error instanceof ServerError) onFailure(error);
      this.#drop();
      throw error;
    }
  }

  async #read(milliseconds: number): Promise<Uint8Array | undefined> {
    function late(): never {
      throw stalled(milliseconds);
    }
    const next = this.#next ??= this.#reader.read();
    const { done, value } = await within(next, { milliseconds, late });
    // A cancelled pull and `discard` can wait for the same piece.
    if (this.#next === next) {
      this.#received += value?.byteLength ?? 0;
      this.#next = undefined;
    }
    this.#hasEnded ||= done;
    return value;
  }

  #drop(): void {
    this.#isWanted = false;
    if (this.#options.cancels) this.#reader.cancel().catch(() => {});
  }
}
