import type { Query } from "../contract.ts";

const PERCENT = 37, PLUS = 43;

/** For a short text, a loop costs less than entering a regular expression. */
function isEncoded(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === PERCENT || code === PLUS) return true;
  }
  return false;
}

/** A query string that is only parsed when a plain look-up will not do. */
export class LazyQuery implements Query {
  readonly #text: string;
  #parsed: URLSearchParams | undefined;

  constructor(text: string) {
    this.#text = text;
  }

  get #all(): URLSearchParams {
    // The constructor drops one leading question mark, which must not be the query's own.
    return this.#parsed ??= new URLSearchParams("?" + this.#text);
  }

  get(name: string): string | null {
    const text = this.#text;
    if (this.#parsed || isEncoded(text)) return this.#all.get(name);
    for (let start = 0, end; start < text.length; start = end + 1) {
      end = text.indexOf("&", start);
      if (end === -1) end = text.length;
      const nameEnd = start + name.length;
      if (end === start || nameEnd > end || !text.startsWith(name, start)) continue;
      if (nameEnd === end || text[nameEnd] === "=") {
        return name.includes("=") ? null : text.slice(nameEnd + 1, end);
      }
    }
    return null;
  }

  getAll(name: string): string[] {
    return this.#all.getAll(name);
  }

  has(name: string, value?: string): boolean {
    return value === undefined ? this.get(name) !== null : this.getAll(name).includes(value);
  }

  get size(): number {
    return this.#all.size;
  }

  keys(): ReturnType<Query["keys"]> {
    return this.#all.keys();
  }

  values(): ReturnType<Query["values"]> {
    return this.#all.values();
  }

  entries(): ReturnType<Query["entries"]> {
    const text = this.#text;
    if (this.#parsed || isEncoded(text)) return this.#all.entries();
    const pairs: [string, string][] = [];
    for (let start = 0, end; start < text.length; start = end + 1) {
      end = text.indexOf("&", start);
      if (end === -1) end = text.length;
      if (end === start) continue;
      const pair = text.slice(start, end);
      const cut = pair.indexOf("=");
      pairs.push(cut === -1 ? [pair, ""] : [pair.slice(0, cut), pair.slice(cut + 1)]);
    }
    return pairs.values();
  }

  [Symbol.iterator](): ReturnType<Query["entries"]> {
    return this.entries();
  }

  forEach(...args: Parameters<Query["forEach"]>): void {
    this.#all.forEach(...args);
  }

  toString(): string {
    return this.#all.toString();
  }
}
