/** A map from strings that turns most misses away by length, since hashing a new string is slow. */
export class TextMap<Value> {
  readonly #values = new Map<string, Value>();
  /** A bit for the length of each key, modulo 32. */
  #lengths = 0;

  get(key: string): Value | undefined {
    return this.#lengths & 1 << key.length ? this.#values.get(key) : undefined;
  }

  set(key: string, value: Value): void {
    this.#values.set(key, value);
    this.#lengths |= 1 << key.length;
  }
}
