import { tooDeep } from "../../bodies/json.ts";
import type { KeyFinder } from "../fields/names.ts";
import { outlineOf } from "../outline.ts";
import { MAX_ISSUES } from "../reading.ts";
import { Expectation } from "./expectation.ts";
import type { JsonTarget } from "./parse.ts";
import { endOfString } from "./tokens.ts";

const [QUOTE, COMMA, COLON] = [34, 44, 58];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

/** Less JSON than this is cheap to parse, whatever is in it. */
export const SKIMMED_SIZE = 64 * 1024;

/** A wrong list or object of this length is not worth building. */
const LONG = 256;

/**
 * Parsing a million `{}` costs many times what parsing real items of their size does. So this walks
 * long JSON without building it, and blanks what follows once enough is certain to be refused. The
 * schema still judges what is left, and words the problems.
 */
export class Skimmer {
  hasCut = false;
  readonly #depth: number;
  #misfits = 0;
  #text = "";
  #at = 0;
  #cuts: [from: number, to: number][] = [];

  constructor(depth: number) {
    this.#depth = depth;
  }

  /** Spaces take the place of what is cut, so that a syntax error keeps its position. */
  skim(text: string, { shape, keyOf }: JsonTarget): string {
    [this.#text, this.#at, this.#cuts] = [text, 0, []];
    this.#value(Expectation.of(outlineOf(shape)), 0, keyOf);
    let [kept, done] = ["", 0];
    for (const [from, to] of this.#cuts) {
      kept += text.slice(done, from) + " ".repeat(to - from);
      done = to;
      this.hasCut = true;
    }
    return kept + text.slice(done);
  }

  /** Moves to the next character that is no space, and gives its code. */
  #peek(): number {
    let code;
    while ((code = this.#text.charCodeAt(this.#at)) <= 32) this.#at++;
    return code;
  }

  /** Moves past one value, and tells whether it may fit. Without an expectation it does. */
  #value(expected: Expectation | undefined, level: number, keyOf?: KeyFinder): boolean {
    const first = this.#peek();
    if (expected?.isOpen) expected = undefined;
    if (first === OPEN_LIST || first === OPEN_OBJECT) {
      if (level >= this.#depth) throw tooDeep(this.#depth);
      const start = ++this.#at;
      const isList = first === OPEN_LIST;
      if (!expected || (isList ? expected.takes.array : expected.leastKeys < Infinity)) {
        return isList ? this.#list(expected, level + 1) : this.#object(expected, level + 1, keyOf);
      }
      if (isList) this.#list(undefined, level + 1);
      else this.#object(undefined, level + 1);
      // Some libraries take a list for an object.
      if (isList && expected.leastKeys === 0) return true;
      if (this.#at - start > LONG) this.#cut(start, this.#at - 1);
      return this.#misfit();
    }
    if (first === QUOTE) this.#at = endOfString(this.#text, this.#at);
    else while (isInWord(this.#text.charCodeAt(this.#at))) this.#at++;
    if (!expected) return true;
    const { takes } = expected;
    if (first === QUOTE) return takes.string || this.#misfit();
    return (first < 65 ? takes.number : first === 110 ? takes.null : takes.boolean) ||
      this.#misfit();
  }

  #list(expected: Expectation | undefined, level: number): boolean {
    let fits = true;
    if (this.#peek() !== CLOSE_LIST) {
      for (let count = 0, from = this.#at;; count++, from = this.#at++) {
        if (!fits && this.#hasEnough(count, expected!)) {
          do this.#value(undefined, level); while (this.#peek() === COMMA && ++this.#at);
          this.#cut(from, this.#at);
        } else fits = this.#value(expected?.item, level) && fits;
        if (this.#peek() !== COMMA) break;
      }
    }
    this.#close(CLOSE_LIST);
    return fits;
  }

  #object(expected: Expectation | undefined, level: number, keyOf?: KeyFinder): boolean {
    let fits = true;
    let count = 0;
    for (let from = this.#at; this.#peek() === QUOTE; from = this.#at++) {
      const start = this.#at;
      this.#at = endOfString(this.#text, start);
      const name = expected && this.#stringFrom(start);
      const key = name !== undefined && keyOf ? keyOf(name) : name;
      if (this.#peek() !== COLON) break;
      this.#at++;
      if (!fits && this.#hasEnough(count, expected!) && !expected!.outline.declares(key ?? "")) {
        this.#value(undefined, level);
        this.#peek();
        this.#cut(from, this.#at);
      } else if (key === undefined) this.#value(undefined, level);
      else {
        const isTag = expected!.outline.objects.length > 1 && this.#peek() === QUOTE;
        const valueStart = this.#at;
        fits = this.#value(expected!.member(key), level) && fits;
        if (isTag) expected = expected!.narrow(key, this.#stringFrom(valueStart));
      }
      count++;
      if (this.#peek() !== COMMA) break;
    }
    this.#close(CLOSE_OBJECT);
    return fits && (!expected || count >= expected.leastKeys || this.#misfit());
  }

  /** The string that ends here. */
  #stringFrom(start: number): string {
    const plain = this.#text.slice(start + 1, this.#at - 1);
    return plain.includes("\\") ? JSON.parse(`"${plain}"`) : plain;
  }

  /** At broken syntax the walk ends, and `JSON.parse` says what is wrong. */
  #close(bracket: number): void {
    this.#at = this.#peek() === bracket ? this.#at + 1 : this.#text.length;
  }

  #hasEnough(count: number, expected: Expectation): boolean {
    return this.#misfits >= MAX_ISSUES && count >= expected.leastKept;
  }

  #misfit(): false {
    this.#misfits++;
    return false;
  }

  #cut(from: number, to: number): void {
    const last = this.#cuts.at(-1);
    if (last?.[1] === from) last[1] = to;
    else this.#cuts.push([from, to]);
  }
}

function isInWord(code: number): boolean {
  return code > 32 && code !== COMMA && code !== CLOSE_LIST && code !== CLOSE_OBJECT;
}
