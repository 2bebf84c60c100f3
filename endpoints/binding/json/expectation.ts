import { LENIENT, PREPROCESSED } from "../../schemas/keywords.ts";
import { ANY, type Branch, type Kind } from "../../schemas/shape.ts";
import type { Outline } from "../outline.ts";

function takesAnything({ kind, keywords }: Branch): boolean {
  return kind === "any" || LENIENT in keywords || PREPROCESSED in keywords;
}

function isNeeded(key: string, branch: Branch): boolean {
  return !(branch.member(key) ?? ANY).branches.some(takesAnything);
}

/** What JSON must be like at one place to have any chance with the schema. */
export class Expectation {
  static readonly #all = new WeakMap<Outline, Expectation>();

  static of(outline: Outline): Expectation {
    if (!this.#all.has(outline)) this.#all.set(outline, new Expectation(outline));
    return this.#all.get(outline)!;
  }

  /** Whether nothing is known to be wrong, here or below. */
  readonly isOpen: boolean;
  readonly takes: Readonly<Record<"string" | "number" | "boolean" | "null" | "array", boolean>>;
  /** How many keys an object needs: infinitely many, if none will do. */
  readonly leastKeys: number;
  /** How many items or keys must stay, so that no complaint about too few is made up. */
  readonly leastKept: number;
  readonly outline: Outline;
  readonly #members = new Map<string, Expectation>();
  readonly #narrowed = new Map<string, Expectation>();
  #rest: Expectation | undefined;
  #item: Expectation | undefined;

  private constructor(outline: Outline) {
    const { branches, objects } = outline;
    const has = (...kinds: Kind[]) => kinds.some((kind) => outline.kinds.has(kind));
    this.outline = outline;
    this.isOpen = branches.some(takesAnything);
    this.leastKeys = Math.min(
      ...objects.map((one) => [...one.required].filter((key) => isNeeded(key, one)).length),
    );
    this.leastKept = Math.max(
      1,
      ...branches.map(({ keywords }) => Number(keywords.minItems ?? keywords.minProperties ?? 0)),
    );
    this.takes = {
      string: has("string", "date", "bigint"),
      number: has("number", "bigint"),
      boolean: has("boolean"),
      null: has("null"),
      array: has("array"),
    };
  }

  get item(): Expectation {
    return this.#item ??= Expectation.of(this.outline.item);
  }

  member(key: string): Expectation {
    const known = this.#members.get(key);
    if (known) return known;
    const { outline } = this;
    const isDeclared = outline.declares(key);
    if (!isDeclared && this.#rest) return this.#rest;
    const isIgnored = outline.objects.some((branch) =>
      !branch.member(key) && branch.keywords.additionalProperties !== false
    );
    const member = Expectation.of(isIgnored ? outline.with(ANY.branches) : outline.member(key));
    if (isDeclared) this.#members.set(key, member);
    else if (!outline.objects.some((one) => one.keywords.patternProperties)) this.#rest = member;
    return member;
  }

  /** The alternatives that remain for an object once a key is known to hold this string. */
  narrow(key: string, text: string): Expectation {
    const { outline } = this;
    if (outline.objects.length < 2 || !outline.declares(key)) return this;
    const allows = (one: Branch) => takesAnything(one) || one.values?.includes(text) !== false;
    const isLiteral = outline.member(key).branches.some((one) => one.values?.includes(text));
    const name = isLiteral ? `${key}"${text}` : key;
    if (!this.#narrowed.has(name)) {
      const left = outline.objects.filter((one) => one.member(key)?.branches.some(allows) ?? true);
      this.#narrowed.set(name, Expectation.of(outline.with(left)));
    }
    return this.#narrowed.get(name)!;
  }
}
