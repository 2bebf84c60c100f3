import type { StandardSchemaV1 } from "@standard-schema/spec";
import { isObject } from "./shape.ts";

type Node = Record<string, unknown> & { _zod?: { def: Node; innerType?: unknown } };

const isSchema = (value: unknown): value is Node => isObject(value) && "~standard" in value;

function isPlain(value: object): boolean {
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

function membersOf(value: object): unknown[] {
  if (value instanceof Map || value instanceof Set) return [...value.values()];
  return isPlain(value) ? Object.values(value) : [];
}

function objectsIn(value: unknown): Set<object> {
  const found = new Set([value].filter(isObject) as object[]);
  for (const object of found) membersOf(object).filter(isObject).forEach((it) => found.add(it));
  return found;
}

/** What stands in for a missing or refused value. ArkType takes objects only from a function. */
function substituteOf(node: Node): unknown {
  if (!node._zod) return node.default ?? node.fallback;
  const { def } = node._zod;
  try {
    return typeof def.catchValue === "function" ? def.catchValue() : def.defaultValue;
  } catch {
    // It needs the refused value, so it is made anew each time.
  }
}

/** The objects that a schema puts into every result as they are. */
function sharedObjectsOf(schema: StandardSchemaV1): Set<object> {
  const shared = new Set<object>();
  const nodes = new Set([schema].filter(isSchema) as unknown as Node[]);
  const getters = new Set<unknown>();
  for (const node of nodes) {
    const first = objectsIn(substituteOf(node));
    for (const object of first.size > 0 ? objectsIn(substituteOf(node)) : []) {
      if (first.has(object)) shared.add(object);
    }
    const def = node._zod?.def ?? node;
    const parts = Object.values(def);
    if (typeof def.getter === "function" && !getters.has(def.getter)) parts.push(def.getter());
    getters.add(def.getter);
    const inner = parts.filter(isObject).flatMap((it) => isSchema(it) ? [it] : membersOf(it));
    inner.filter(isSchema).forEach((it) => nodes.add(it));
  }
  return shared;
}

function copy(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (value instanceof Date) return new Date(value);
  if (value instanceof Set) return new Set([...value].map(copy));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, copy(item)]));
  if (Array.isArray(value)) return value.map(copy);
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
}

/**
 * Makes a function that gives a validated value its own copy of each default, so that what a handler
 * does to one does not reach the next request. Gives nothing if the schema shares no object.
 */
export function defaultsCopier(
  schema: StandardSchemaV1,
): ((value: unknown) => unknown) | undefined {
  const shared = sharedObjectsOf(schema);
  if (shared.size === 0) return undefined;

  function unshare(value: unknown, seen: Set<object>): unknown {
    if (!isObject(value)) return value;
    if (shared.has(value)) return copy(value);
    if (!isPlain(value) || seen.has(value)) return value;
    seen.add(value);
    let result = value;
    for (const key of Object.keys(value)) {
      const own = unshare(value[key], seen);
      if (Object.is(own, value[key])) continue;
      // The value may be frozen, or belong to a transformation.
      if (result === value) result = (Array.isArray(value) ? [...value] : { ...value }) as never;
      result[key] = own;
    }
    return result;
  }
  return (value) => unshare(value, new Set());
}
