import type { StandardSchemaV1 } from "@standard-schema/spec";
import { andThen, type Eventually } from "../eventually.ts";
import { isObject } from "../schemas/shape.ts";
import { fullest, mayOverlap } from "./fullest.ts";

// The part of Zod's interface for libraries that is used here.

interface Payload {
  value: unknown;
  issues: { message: string; path?: PropertyKey[] }[];
}

type Run = (payload: Payload, context: object) => Eventually<Payload>;

interface Definition {
  readonly type: string;
  readonly [key: string]: unknown;
}

interface Node {
  _zod: {
    def: Definition;
    run: Run;
    parse: Run;
    constr: new (def: Definition) => Node;
    /** What a lazy schema stands for. */
    innerType?: Node;
  };
}

const isNode = (value: unknown): value is Node => isObject(value) && "_zod" in value;
const isCodec = ({ _zod: { def } }: Node) => def.reverseTransform !== undefined;
const typeOf = ({ _zod: { def } }: Node) => def.type;

function isOverlappingUnion({ _zod: { def } }: Node): boolean {
  return def.type === "union" && !def.discriminator && def.inclusive !== false &&
    mayOverlap((def.options as Node[]).map(typeOf));
}

const INNER = [
  ...["innerType", "element", "items", "rest", "catchall"],
  ...["keyType", "valueType", "options", "left", "right"],
];

/** The schemas directly inside one. A pipe has none here: what it gives is its own business. */
function childrenOf(node: Node): Node[] {
  const { def, innerType } = node._zod;
  const members = Object.values(def.shape ?? {});
  return [innerType, ...members, ...INNER.flatMap((key) => def[key])].filter(isNode);
}

function contains(root: Node, test: (node: Node) => boolean): boolean {
  const seen = new Set([root]);
  for (const node of seen) {
    if (test(node)) return true;
    for (const child of childrenOf(node)) seen.add(child);
  }
  return false;
}

/** A schema of the same kind around other children. Those that may lead back to it are lazy. */
function rebuild(node: Node, map: (child: Node) => Node): Node {
  const { def, constr, innerType } = node._zod;
  const changes: Record<string, unknown> = {};
  for (const key of INNER) {
    const inner = def[key];
    if (inner) changes[key] = Array.isArray(inner) ? inner.map(map) : map(inner as Node);
  }
  if (def.type === "lazy") {
    return new constr({
      type: "lazy",
      checks: def.checks,
      getter: () => map(innerType!),
    });
  }
  if (def.shape) {
    const shape = changes.shape = {};
    for (const [key, member] of Object.entries(def.shape)) {
      Object.defineProperty(shape, key, { enumerable: true, get: () => map(member) });
    }
  }
  const descriptors = Object.getOwnPropertyDescriptors;
  return new constr(
    Object.defineProperties({} as Definition, { ...descriptors(def), ...descriptors(changes) }),
  );
}

function preferFullest({ _zod: union }: Node): void {
  const { parse } = union;
  union.parse = (payload, context) => {
    const alternatives = (union.def.options as Node[]).map((option) => ({
      type: typeOf(option),
      attempt: () =>
        andThen(
          option._zod.run({ value: payload.value, issues: [] }, context),
          (result) => result.issues.length === 0 ? result : undefined,
        ),
    }));
    return andThen(
      fullest(alternatives),
      (best) => best ? Object.assign(payload, { value: best.value }) : parse(payload, context),
    );
  };
  if (union.run === parse) union.run = union.parse;
}

/** The same schema, run in one direction whichever way its parent runs. */
function facing(node: Node, direction: "forward" | "backward"): Node {
  const { def } = node._zod;
  // Zod fills in no default on the way back.
  const fillsIn = direction === "backward" && def.type === "default";
  const value: Run = (payload, context) => {
    if (fillsIn && payload.value === undefined) payload.value = def.defaultValue;
    return node._zod.run(payload, { ...context, direction });
  };
  return Object.create(node, { _zod: { value: Object.create(node._zod, { run: { value } }) } });
}

export function hasCodecs(schema: StandardSchemaV1): boolean {
  return isNode(schema) && contains(schema, isCodec);
}

/**
 * Validates a value that is to be sent: a union keeps all that it can, and with `encodes` codecs
 * encode. `z.encode()` would not do, since it refuses every transformation and default beside them.
 */
export function zodValidator(
  schema: StandardSchemaV1,
  { encodes }: { encodes: boolean },
): StandardSchemaV1.Props["validate"] {
  const isSpecial = (node: Node) => isOverlappingUnion(node) || encodes && isCodec(node);
  if (!isNode(schema) || !contains(schema, isSpecial)) return schema["~standard"].validate;
  const adapted = new Map<Node, Node>();

  function adapt(node: Node): Node {
    if (!adapted.has(node)) {
      let copy = !isCodec(node) && contains(node, isSpecial) ? rebuild(node, adapt) : node;
      if (isOverlappingUnion(node)) preferFullest(copy);
      if (encodes) copy = facing(copy, contains(node, isCodec) ? "backward" : "forward");
      adapted.set(node, copy);
    }
    return adapted.get(node)!;
  }

  return (value) =>
    andThen(
      adapt(schema)._zod.run({ value, issues: [] }, { async: true }),
      ({ value, issues }) => issues.length > 0 ? { issues } : { value },
    );
}
