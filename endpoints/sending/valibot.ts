import type { StandardSchemaV1 } from "@standard-schema/spec";
import { andThen, type Eventually } from "../eventually.ts";
import { isObject } from "../schemas/shape.ts";
import { fullest, mayOverlap } from "./fullest.ts";
import { isCollection } from "./json.ts";

interface Dataset {
  value: unknown;
  typed?: boolean;
  issues?: StandardSchemaV1.Issue[];
}

/** A Valibot schema or action. A schema reads its children from `this`, so a copy may have others. */
interface Node {
  readonly kind: string;
  readonly type: string;
  readonly pipe?: Node[];
  readonly options?: Node[];
  readonly getter?: (value: unknown) => Eventually<Node>;
  "~run"(dataset: Dataset, config: object): Eventually<Dataset>;
}

const INNER = ["entries", "wrapped", "item", "items", "rest", "value", "options"];

const isNode = (value: unknown): value is Node => isObject(value) && value.kind === "schema";

const adapted = new WeakMap<Node, Node>();

function adapt(node: Node): Node {
  if (!adapted.has(node)) adapted.set(node, node.pipe ? adaptPipe(node) : adaptSchema(node));
  return adapted.get(node)!;
}

/** A pipe does not read its steps from `this`. Only the verdict matters, so it ends at a refusal. */
function adaptPipe(node: Node): Node {
  const steps = node.pipe!.filter(({ kind }) => kind !== "metadata")
    .map((step) => isNode(step) ? adapt(step) : step);
  // A fallback copies the pipe that it wraps, but runs it in its own way.
  if ("fallback" in node || steps.every((step) => node.pipe!.includes(step))) return node;
  return {
    ...node,
    "~run": (dataset, config) =>
      steps.reduce<Eventually<Dataset>>(
        (last, step) => andThen(last, (it) => it.issues ? it : step["~run"](it, config)),
        dataset,
      ),
  };
}

/** The children adapted, or the very same list or map of them if none needs it. */
function adaptAll<Children>(children: Children): Children {
  if (isNode(children)) return adapt(children) as Children;
  if (!isObject(children)) return children;
  const entries = Object.entries(children).map(([key, it]) =>
    [key, isNode(it) ? adapt(it) : it] as const
  );
  if (entries.every(([key, it]) => it === children[key])) return children;
  return (Array.isArray(children)
    ? entries.map(([, it]) => it)
    : Object.fromEntries(entries)) as Children;
}

function adaptSchema(node: Node): Node {
  const { getter, type } = node;
  if (getter) return { ...node, getter: (value) => andThen(getter(value), adapt) };
  let copy = node;
  for (const [key, children] of Object.entries(node)) {
    const own = INNER.includes(key) ? adaptAll(children) : children;
    if (own !== children) copy = { ...copy, [key]: own };
  }
  if (type === "record") return refusingCollections(copy);
  const overlaps = type === "union" && mayOverlap(node.options!.map((option) => option.type));
  return overlaps ? preferringFullest(copy) : copy;
}

/** A record would take a map for an object without keys. */
function refusingCollections(record: Node): Node {
  return {
    ...record,
    "~run": (dataset, config) =>
      record["~run"](isCollection(dataset.value) ? { value: null } : dataset, config),
  };
}

function preferringFullest(union: Node): Node {
  return {
    ...union,
    "~run"(dataset, config) {
      const alternatives = union.options!.map((option) => ({
        type: option.type,
        attempt: () =>
          andThen(
            option["~run"]({ value: dataset.value }, config),
            (result) => result.issues ? undefined : result,
          ),
      }));
      return andThen(fullest(alternatives), (best) => best ?? union["~run"](dataset, config));
    },
  };
}

/** Validates a value that is to be sent: a union keeps all that it can. */
export function valibotValidator(schema: StandardSchemaV1): StandardSchemaV1.Props["validate"] {
  if (!isNode(schema)) return schema["~standard"].validate;
  return (value) => adapt(schema)["~run"]({ value }, {}) as StandardSchemaV1.Result<unknown>;
}
