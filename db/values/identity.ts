import { microsecondsOf } from "./times.ts";

/** Something by which equal values of one field, or of a key and its target, meet in a Map. */
export function identity(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (value instanceof Date) return `${value.getTime()}.${microsecondsOf(value) ?? 0}`;
  return value instanceof Uint8Array ? value.join() : value;
}
