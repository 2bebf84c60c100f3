const FIRST_SWEEP = 1024;

/** A map of bounded size whose values expire. It needs no timer: it is swept as it grows. */
export class ExpiringMap<Value extends { readonly expires: number }> {
  readonly #values = new Map<string, Value>();
  readonly #maxSize: number;
  #sweepAt: number;

  constructor(maxSize: number) {
    this.#maxSize = maxSize;
    this.#sweepAt = Math.min(maxSize, FIRST_SWEEP);
  }

  get(key: string, now: number = Date.now()): Value | undefined {
    const value = this.#values.get(key);
    return value && value.expires > now ? value : undefined;
  }

  set(key: string, value: Value): void {
    // Deleted first, so that the map stays in the order of writing.
    this.#values.delete(key);
    if (this.#values.size >= this.#sweepAt) this.#sweep();
    this.#values.set(key, value);
  }

  delete(key: string): boolean {
    return this.#values.delete(key);
  }

  /** Frees a tenth at once when full, so that a flood of keys does not pay for a sweep each. */
  #sweep(): void {
    const values = this.#values;
    const now = Date.now();
    for (const [key, { expires }] of values) if (expires <= now) values.delete(key);
    const kept = Math.floor(this.#maxSize * 0.9);
    for (const key of values.keys()) {
      if (values.size <= kept) break;
      values.delete(key);
    }
    this.#sweepAt = Math.min(this.#maxSize, Math.max(FIRST_SWEEP, values.size * 2));
  }
}
