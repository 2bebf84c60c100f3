import { andThen, type Eventually } from "../eventually.ts";
import { isObject } from "../schemas/shape.ts";
import { isOpaque } from "./json.ts";

/** How many values a value is made of. */
export function weight(value: unknown, depth = 0): number {
  if (!isObject(value) || depth > 16) return 1;
  const members = value instanceof Map || value instanceof Set
    ? [...value.values()]
    : Object.values(value);
  const own = isOpaque(value) ? 2 : 1;
  return members.reduce((sum: number, item) => sum + weight(item, depth + 1), own);
}

/** Kinds of schema that keep whatever they are given. Zod and Valibot name them alike. */
const CATCH_ALL = ["any", "unknown", "custom", "instance", "record"];
const SCALAR = /^(?:null|undefined|void|string|number|boolean|bigint|literal|enum|picklist)$/;

export interface Alternative<Result> {
  readonly type: string;
  /** Validates the value, and gives nothing if it is refused. */
  attempt(): Eventually<Result | undefined>;
}

/** Whether alternatives of these kinds could take the same object, and keep different parts. */
export function mayOverlap(types: readonly string[]): boolean {
  return types.filter((type) => !SCALAR.test(type)).length > 1;
}

/**
 * The result of the alternative that keeps most of a value. Zod and Valibot take the first that
 * accepts it, which drops what a later one declares. A catch-all declares nothing, so it beats
 * only an empty result.
 */
export function fullest<Result extends { value: unknown }>(
  alternatives: readonly Alternative<Result>[],
  best?: Result,
): Eventually<Result | undefined> {
  const [first, ...rest] = alternatives;
  if (!first || best && !isObject(best.value)) return best;
  const toBeat = best ? weight(best.value) : 0;
  if (toBeat > 1 && CATCH_ALL.includes(first.type)) return fullest(rest, best);
  return andThen(
    first.attempt(),
    (result) => fullest(rest, result && weight(result.value) > toBeat ? result : best),
  );
}
