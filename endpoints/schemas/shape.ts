import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  type JsonSchema,
  jsonSchemaOf,
  NATIVE,
  PREPROCESSED,
  resolveRef,
  type Side,
} from "./json-schema.ts";

export type Kind =
  | ("any" | "null" | "string" | "number" | "boolean" | "array" | "object")
  | ("date" | "bigint" | "file");

/** One alternative of a schema, with references and intersections worked out. */
export class Branch {
  readonly kind: Kind;
  /** The only values allowed, for a literal or an enumeration. */
  readonly values: readonly unknown[] | undefined;
  readonly keywords: JsonSchema;
  readonly properties = new Map<string, Shape>();
  readonly required: ReadonlySet<string>;
  /** Whether it says anything about an object's keys. */
  readonly listsKeys: boolean;
  readonly #patterns: [RegExp, Shape][] = [];
  readonly #rest: Shape | undefined;
  readonly #prefix: Shape[];
  readonly #items: Shape;

  constructor(kind: Kind, parts: JsonSchema[], root: JsonSchema) {
    const all = (keyword: string) =>
      parts.map((part) => part[keyword]).filter(isObject) as JsonSchema[];
    const child = (...nodes: unknown[]) => new Shape(nodes.filter(isObject), root);
    this.kind = kind;
    this.keywords = Object.assign({}, ...parts);
    this.values = "const" in this.keywords ? [this.keywords.const] : this.keywords.enum as [];
    this.required = new Set(parts.flatMap((part) => part.required as string[] ?? []));
    const lists = all("properties");
    for (const name of lists.flatMap(Object.keys)) {
      this.properties.set(name, child(...lists.map((list) => list[name])));
    }
    for (const [pattern, node] of all("patternProperties").flatMap(Object.entries)) {
      this.#patterns.push([new RegExp(pattern), child(node)]);
    }
    const rest = all("additionalProperties");
    // A "loose" object tolerates other keys, but does not declare them.
    const isLoose = this.properties.size > 0 && rest.every((node) => !Object.keys(node).length);
    this.#rest = rest.length === 0 || isLoose ? undefined : child(...rest);
    this.listsKeys = lists.length + rest.length + this.#patterns.length > 0;
    this.#prefix = (this.keywords.prefixItems as unknown[] ?? []).map((node) => child(node));
    this.#items = child(...all("items"));
  }

  /** The shape of a key's value, if the key is declared. */
  member(key: string): Shape | undefined {
    return this.properties.get(key) ??
      this.#patterns.find(([pattern]) => pattern.test(key))?.[1] ?? this.#rest;
  }

  item(index: number): Shape {
    return this.#prefix[index] ?? this.#items;
  }
}

/** What a schema allows at one place. It unfolds on use, so that it may be recursive. */
export class Shape {
  readonly nodes: readonly JsonSchema[];
  readonly #root: JsonSchema;
  #branches: Branch[] | undefined;
  #isPreprocessed: boolean | undefined;
  #nests: boolean | undefined;

  constructor(nodes: readonly JsonSchema[], root: JsonSchema) {
    this.nodes = nodes;
    this.#root = root;
  }

  get branches(): readonly Branch[] {
    return this.#branches ??= branchesOf(this.nodes, this.#root);
  }

  find(kind: Kind): Branch | undefined {
    for (const branch of this.branches) if (branch.kind === kind) return branch;
  }

  /** What this shape or any of the others allows. */
  or(others: readonly Shape[]): Shape {
    return new Shape(
      [{ anyOf: [this, ...others].map(({ nodes }) => ({ allOf: nodes })) }],
      this.#root,
    );
  }

  /** Whether any alternative has the keyword. */
  has(keyword: string): boolean {
    for (const branch of this.branches) if (keyword in branch.keywords) return true;
    return false;
  }

  /** Whether a function of the schema sees the value before any check does. */
  get isPreprocessed(): boolean {
    return this.#isPreprocessed ??= this.branches.some(({ keywords }) => PREPROCESSED in keywords);
  }

  /** Whether it may be a list or an object. */
  get nests(): boolean {
    return this.#nests ??= this.branches.some(({ kind }) => kind === "array" || kind === "object");
  }

  /** The names of the properties, over all alternatives. */
  get keys(): string[] {
    return [...new Set(this.branches.flatMap((branch) => [...branch.properties.keys()]))];
  }
}

export const ANY: Shape = new Shape([], {});

export function shapeOf(schema: StandardSchemaV1, side: Side): Shape {
  const root = jsonSchemaOf(schema, side);
  return new Shape([root], root);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

// Shared, so that a recursive schema unfolds into a loop and not into an ever larger tree.
const unfolded = new WeakMap<JsonSchema, Branch[]>();

function branchesOf(nodes: readonly JsonSchema[], root: JsonSchema): Branch[] {
  const only = nodes.length === 1 ? nodes[0] : undefined;
  const branches = (only && unfolded.get(only)) ??
    alternatives({ allOf: nodes }, root, []).flatMap((parts) =>
      kindsOf(parts).map((kind) => new Branch(kind, parts, root))
    );
  if (only) unfolded.set(only, branches);
  return branches;
}

/** Rewrites a schema as a choice between lists of plain schemas that all apply. */
function alternatives(node: JsonSchema, root: JsonSchema, trail: JsonSchema[]): JsonSchema[][] {
  if (trail.includes(node)) return [];
  const expand = (inner: JsonSchema) => alternatives(inner, root, [...trail, node]);
  const factors = [
    ...typeof node.$ref === "string" ? [expand(resolveRef(root, node.$ref))] : [],
    ...(node.allOf as JsonSchema[] ?? []).filter(isObject).map(expand),
    ...[node.anyOf, node.oneOf].filter(Array.isArray)
      .map((options) => options.filter(isObject).flatMap(expand)),
  ];
  return factors.reduce(
    (lists, factor) => lists.flatMap((list) => factor.map((more) => [...list, ...more])),
    [[node]],
  );
}

function kindsOf(parts: JsonSchema[]): Kind[] {
  const { type, enum: values, const: value, [NATIVE]: native } = Object.assign({}, ...parts);
  if (native) return [native];
  const literals: unknown[] | undefined = value === undefined ? values : [value];
  const types = type ?? literals?.map((item) => item === null ? "null" : typeof item) ?? "any";
  return [...new Set<Kind>([types].flat().map((name) => name === "integer" ? "number" : name))];
}
