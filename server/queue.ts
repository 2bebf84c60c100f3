/** Items on their way from callbacks to an async iterator. */
export class Queue<T> {
  #items: (T | undefined)[] = [];
  #head = 0;
  #takers: ((result: IteratorResult<T, undefined>) => void)[] = [];
  #ended = false;

  get size(): number {
    return this.#items.length - this.#head;
  }

  push(value: T): void {
    if (this.#ended) return;
    const taker = this.#takers.shift();
    if (taker) taker({ done: false, value });
    else this.#items.push(value);
  }

  /** Removes the oldest item, which must exist. */
  shift(): T {
    const value = this.#items[this.#head] as T;
    this.#items[this.#head++] = undefined;
    if (this.#head >= this.size) {
      this.#items = this.#items.slice(this.#head);
      this.#head = 0;
    }
    return value;
  }

  take(): Promise<IteratorResult<T, undefined>> {
    if (this.size > 0) return Promise.resolve({ done: false, value: this.shift() });
    if (this.#ended) return Promise.resolve({ done: true, value: undefined });
    return new Promise((resolve) => this.#takers.push(resolve));
  }

  /** Accepts nothing more. What is queued can still be taken. */
  end(): void {
    this.#ended = true;
    for (const taker of this.#takers.splice(0)) taker({ done: true, value: undefined });
  }

  clear(): void {
    this.#items = [];
    this.#head = 0;
  }
}
