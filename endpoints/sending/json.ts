import { isObject } from "../schemas/shape.ts";

/** A value that cannot be sent whole. Each level on the way out adds its key to `path`. */
export class Unsendable extends Error {
  readonly path: (string | number)[] = [];
}

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isCollection(value: unknown): value is Map<unknown, unknown> | Set<unknown> {
  return (value instanceof Map || value instanceof Set) && !("toJSON" in value);
}

/** A set as an array, and a map as an object. */
export function fromCollection(collection: Map<unknown, unknown> | Set<unknown>): object {
  if (collection instanceof Set) return [...collection];
  const object = Object.create(null);
  for (const [key, value] of collection) {
    if (!["string", "number", "bigint", "boolean"].includes(typeof key) || String(key) in object) {
      throw new Unsendable("has a map whose keys are not distinct strings or numbers");
    }
    object[String(key)] = value;
  }
  return object;
}

/** Whether `JSON.stringify` would make `{}` of it, though it may hold something. */
export function isOpaque(value: object): boolean {
  return !isPlain(value) && Object.keys(value).length === 0;
}

/** The value in a form that `JSON.stringify` keeps whole. It is copied only where it differs. */
export function toJson(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) throw new Unsendable("is not finite");
  if (!isObject(value)) return value;
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) throw new Unsendable("is an invalid date");
    return value;
  }
  if (typeof value.toJSON === "function") {
    const own = value.toJSON();
    return own === value ? value : toJson(own);
  }
  if (isCollection(value)) return toJson(fromCollection(value));
  if (isOpaque(value) || value instanceof Blob) {
    throw new Unsendable(`has no JSON form: it is of the class ${value.constructor?.name}`);
  }
  return withMembersAsJson(value);
}

function withMembersAsJson(value: Record<string, unknown>): unknown {
  let result = value;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const member = value[key];
    if (typeof member === "string" || Number.isFinite(member)) continue;
    try {
      const converted = toJson(member);
      if (converted === member) continue;
      if (result === value) result = (Array.isArray(value) ? [...value] : { ...value }) as never;
      result[key] = converted;
    } catch (error) {
      if (error instanceof Unsendable) error.path.unshift(key);
      throw error;
    }
  }
  return result;
}
