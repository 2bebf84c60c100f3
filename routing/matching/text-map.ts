interface Slot<Value> {
  readonly key: string;
  readonly value: Value;
  readonly next: Slot<Value> | undefined;
}

/** A map for strings that are cut from a URL, which engines hash only by a slow call. */
export class TextMap<Value> {
  readonly #slots = new Map<number, Slot<Value>>();
  /** A bit for the length of each key, modulo 32, which turns most misses away. */
  #lengths = 0;

  get(key: string): Value | undefined {
    if (!(this.#lengths & 1 << key.length)) return undefined;
    let slot = this.#slots.get(hash(key));
    while (slot && slot.key !== key) slot = slot.next;
    return slot?.value;
  }

  set(key: string, value: Value): void {
    const code = hash(key);
    this.#slots.set(code, { key, value, next: this.#slots.get(code) });
    this.#lengths |= 1 << key.length;
  }
}

function hash(text: string): number {
  let code = 0;
  for (let index = 0; index < text.length; index++) {
    code = Math.imul(code, 31) + text.charCodeAt(index) | 0;
  }
  // Small enough to be an integer to every engine.
  return code & 0x3fff_ffff;
}
