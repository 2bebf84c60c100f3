/** The reading side of a body. */
export interface ChunkReader {
  read(): Promise<ReadableStreamReadResult<Uint8Array>>;
  cancel(reason?: unknown): Promise<void>;
}

const encoder = new TextEncoder();

/** A reader that can look at the start of a body, and then gives all of it. */
export class ReadAhead implements ChunkReader {
  /** The bytes seen so far. */
  size = 0;
  /** Whether those are all. */
  isWhole = false;
  readonly #reader: ChunkReader;
  readonly #chunks: Uint8Array[] = [];
  #next: ReturnType<ChunkReader["read"]> | undefined;

  constructor(reader: ChunkReader) {
    this.#reader = reader;
  }

  /** Reads until more than `size` bytes are seen, or `stop` resolves. A failure waits for `read`. */
  async fill(size: number, stop?: Promise<void>): Promise<void> {
    while (!this.isWhole && this.size <= size) {
      const next = (this.#next ??= this.#take()).catch(() => {});
      const result = await (stop ? Promise.race([next, stop]) : next);
      if (!result) return;
      this.#next = undefined;
      this.isWhole = result.done;
      if (result.done) return;
      this.#chunks.push(result.value);
      this.size += result.value.byteLength;
    }
  }

  /** Takes what the body has ready, up to about `size` bytes. */
  async fillReady(size: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const turn = new Promise<void>((resolve) => timer = setTimeout(resolve, 0));
    await this.fill(size, turn);
    // A body made from bytes is one chunk of any size, and its end comes next.
    await this.fill(this.size, turn);
    clearTimeout(timer);
  }

  /** The bytes seen so far, in one piece. */
  seen(): Uint8Array {
    if (this.#chunks.length === 1) return this.#chunks[0]!;
    const bytes = new Uint8Array(this.size);
    let offset = 0;
    for (const chunk of this.#chunks) {
      bytes.set(chunk, offset);
      offset += chunk.byteLength;
    }
    return bytes;
  }

  read(): ReturnType<ChunkReader["read"]> {
    const value = this.#chunks.shift();
    if (value) return Promise.resolve({ done: false, value });
    const next = this.#next ?? this.#take();
    this.#next = undefined;
    return next;
  }

  cancel(reason?: unknown): Promise<void> {
    return this.#reader.cancel(reason);
  }

  /** The runtimes send text as well as bytes, and it is bytes that count. */
  async #take(): ReturnType<ChunkReader["read"]> {
    const result = await this.#reader.read();
    const value: unknown = result.value;
    if (typeof value === "string") return { done: false, value: encoder.encode(value) };
    return value instanceof ArrayBuffer ? { done: false, value: new Uint8Array(value) } : result;
  }
}

export function toStream(reader: ChunkReader): ReadableStream<Uint8Array> {
  let isCancelled = false;
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await reader.read();
      if (isCancelled) return;
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel(reason) {
      isCancelled = true;
      return reader.cancel(reason);
    },
  }, { highWaterMark: 0 });
}
