import type { Branch, Kind, Shape } from "../schemas/shape.ts";

/** The outlines of one schema, shared so that a recursive schema makes a loop of them. */
class Family {
  readonly #numbers = new Map<Branch, number>();
  readonly #outlines = new Map<string, Outline>();

  of(branches: readonly Branch[]): Outline {
    const distinct = [...new Set(branches)];
    for (const one of distinct) {
      this.#numbers.set(one, this.#numbers.get(one) ?? this.#numbers.size);
    }
    const name = distinct.map((branch) => this.#numbers.get(branch)).sort().join();
    if (!this.#outlines.has(name)) this.#outlines.set(name, new Outline(distinct, this));
    return this.#outlines.get(name)!;
  }
}

/** What any alternative allows at one place, for a reader that cannot yet tell which is meant. */
export class Outline {
  readonly branches: readonly Branch[];
  readonly objects: readonly Branch[];
  readonly kinds: ReadonlySet<Kind>;
  /** Whether a name may go on below this place. */
  readonly nests: boolean;
  readonly #family: Family;
  readonly #keys: ReadonlySet<string>;
  readonly #members = new Map<string, Outline>();
  #rest: Outline | undefined;
  #item: Outline | undefined;

  constructor(branches: readonly Branch[], family: Family) {
    this.branches = branches;
    this.objects = branches.filter((branch) => branch.kind === "object");
    this.kinds = new Set(branches.map((branch) => branch.kind));
    this.nests = this.kinds.has("object") || this.kinds.has("array");
    this.#family = family;
    this.#keys = new Set(this.objects.flatMap((branch) => [...branch.properties.keys()]));
  }

  /** Whether the schema names this very key. */
  declares(key: string): boolean {
    return this.#keys.has(key);
  }

  /** What the alternatives that know a key allow there. It has no branches if none does. */
  member(key: string): Outline {
    const known = this.#members.get(key);
    if (known) return known;
    const isDeclared = this.declares(key);
    if (!isDeclared && this.#rest) return this.#rest;
    const member = this.with(this.objects.flatMap((branch) => branch.member(key)?.branches ?? []));
    if (isDeclared) this.#members.set(key, member);
    else if (!this.objects.some((one) => one.keywords.patternProperties)) this.#rest = member;
    return member;
  }

  /** What any item of a list may be. */
  get item(): Outline {
    return this.#item ??= this.with(
      this.branches.filter((branch) => branch.kind === "array").flatMap((list) => {
        const { prefixItems = [], items } = list.keywords as { prefixItems?: []; items?: unknown };
        const length = prefixItems.length + (items === false ? 0 : 1);
        return Array.from({ length }, (_, index) => list.item(index).branches).flat();
      }),
    );
  }

  /** The outline of other branches of the same schema. */
  with(branches: readonly Branch[]): Outline {
    return this.#family.of(branches);
  }
}

const outlines = new WeakMap<readonly Branch[], Outline>();

export function outlineOf({ branches }: Shape): Outline {
  let outline = outlines.get(branches);
  if (!outline) outlines.set(branches, outline = new Family().of(branches));
  return outline;
}
