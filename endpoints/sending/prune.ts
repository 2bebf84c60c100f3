import { type Branch, isObject, type Kind, type Shape } from "../schemas/shape.ts";
import { weight } from "./fullest.ts";
import { fromCollection, isCollection, isOpaque, isPlain } from "./json.ts";

/** Before or after the schema has seen the value. */
type Stage = "unchecked" | "valid";

/**
 * Copies a value without the keys that its shape does not declare. Before validation, a union's
 * alternatives are also told apart by their ranges and patterns.
 */
export function prune(value: unknown, shape: Shape, stage: Stage): unknown {
  if (!isObject(value)) return value;
  const takesAny = shape.find("any") !== undefined;
  if (!isPlain(value)) {
    if (value instanceof Date ? shape.find("date") : value instanceof Blob && shape.find("file")) {
      return value;
    }
    // An alternative that names the value's class is described as "any".
    if (takesAny && (stage === "valid" || isOpaque(value))) return value;
    if (isCollection(value)) {
      // An object schema would take it for an object without keys, but refuses a symbol.
      return stage === "valid" ? prune(fromCollection(value), shape, stage) : Symbol();
    }
  }
  const kind = Array.isArray(value) ? "array" : "object";
  let options = shape.branches.filter((branch) => branch.kind === kind);
  if (options.length === 0) return value;
  if (options.length > 1 || takesAny) {
    const similar = options.filter((branch) => fits(value, branch, false));
    if (similar.length === 0 && takesAny) return value;
    const exact = stage === "valid" ? [] : similar.filter((branch) => fits(value, branch, true));
    options = [exact, similar, options].find((list) => list.length > 0)!;
  }
  const copies = options.map((branch) => copy(value, branch, stage));
  return copies.reduce((best, next) => weight(next) > weight(best) ? next : best);
}

function copy(value: Record<string, unknown>, branch: Branch, stage: Stage): unknown {
  if (Array.isArray(value)) {
    return value.map((item, index) => prune(item, branch.item(index), stage));
  }
  if (!branch.listsKeys) return value;
  const result: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    const member = key === "__proto__" ? undefined : branch.member(key);
    if (member) result[key] = prune(value[key], member, stage);
  }
  // A class may keep declared fields behind getters.
  for (const [key, member] of branch.properties) {
    if (Object.hasOwn(result, key) || key in Object.prototype) continue;
    if (key in value) result[key] = prune(value[key], member, stage);
  }
  return result;
}

function kindOf(value: unknown): Kind {
  if (value === null) return "null";
  if (value instanceof Date) return "date";
  if (value instanceof Blob) return "file";
  return Array.isArray(value) ? "array" : typeof value as Kind;
}

/** Tells the alternatives of a union apart. The schema itself does the validating. */
function fits(value: unknown, branch: Branch, byBounds: boolean): boolean {
  if (branch.kind === "any") return true;
  if (isCollection(value)) return branch.kind === (value instanceof Set ? "array" : "object");
  if (typeof value === "bigint" && branch.values) return branch.values.includes(String(value));
  if (branch.kind !== kindOf(value)) return false;
  if (branch.values) return branch.values.includes(value);
  if (!isObject(value)) return !byBounds || isInBounds(value, branch);
  const within = (item: unknown, { branches }: Shape) =>
    branches.some((one) => fits(item, one, byBounds));
  if (Array.isArray(value)) return value.every((item, index) => within(item, branch.item(index)));
  return [...branch.properties].every(([key, shape]) =>
    value[key] === undefined ? !branch.required.has(key) || key in value : within(value[key], shape)
  );
}

function isInBounds(value: unknown, { keywords }: Branch): boolean {
  const bounds = keywords as Record<string, number>;
  if (typeof value === "number") {
    return !(value < bounds.minimum! || value <= bounds.exclusiveMinimum! ||
      value > bounds.maximum! || value >= bounds.exclusiveMaximum!);
  }
  if (typeof value !== "string") return true;
  return !(value.length < bounds.minLength! || value.length > bounds.maxLength!) &&
    new RegExp(keywords.pattern as string ?? "").test(value);
}
