import { type Branch, isObject, type Kind, type Shape } from "./shape.ts";

/** Copies a value without the keys that its shape does not declare. */
export function prune(value: unknown, shape: Shape): unknown {
  if (!isObject(value)) return value;
  const kind = Array.isArray(value) ? "array" : "object";
  const options = shape.branches.filter((branch) => branch.kind === kind);
  if (options.length === 0) return value;
  if (value instanceof Date && shape.find("date")) return value;
  const fitting = shape.branches.length > 1 ? options.filter((one) => fits(value, one)) : options;
  if (fitting.length === 0 && shape.find("any")) return value;
  const copies = (fitting.length > 0 ? fitting : options).map((branch) => copy(value, branch));
  return copies.reduce((best, next) => weight(next) > weight(best) ? next : best);
}

function copy(value: Record<string, unknown>, branch: Branch): unknown {
  if (Array.isArray(value)) return value.map((item, index) => prune(item, branch.item(index)));
  if (!branch.listsKeys) return value;
  const result: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    const member = key === "__proto__" ? undefined : branch.member(key);
    if (member) result[key] = prune(value[key], member);
  }
  // A class may keep declared fields behind getters.
  for (const [key, member] of branch.properties) {
    if (Object.hasOwn(result, key) || key in Object.prototype) continue;
    if (key in value) result[key] = prune(value[key], member);
  }
  return result;
}

function weight(value: unknown, depth = 0): number {
  if (!isObject(value) || depth > 16) return 1;
  return Object.values(value).reduce((sum: number, item) => sum + weight(item, depth + 1), 1);
}

function kindOf(value: unknown): Kind {
  if (value === null) return "null";
  if (value instanceof Date) return "date";
  if (value instanceof Blob) return "file";
  return Array.isArray(value) ? "array" : typeof value as Kind;
}

/** Tells the alternatives of a union apart. The schema itself does the validating. */
function fits(value: unknown, branch: Branch): boolean {
  if (branch.kind === "any") return true;
  if (branch.kind !== kindOf(value)) return false;
  if (branch.values) return branch.values.includes(value);
  const within = (item: unknown, shape: Shape) => shape.branches.some((one) => fits(item, one));
  const bounds = branch.keywords as Record<string, number>;
  if (typeof value === "number") {
    return !(value < bounds.minimum! || value <= bounds.exclusiveMinimum! ||
      value > bounds.maximum! || value >= bounds.exclusiveMaximum!);
  }
  if (typeof value === "string") {
    return !(value.length < bounds.minLength! || value.length > bounds.maxLength!) &&
      new RegExp(branch.keywords.pattern as string ?? "").test(value);
  }
  if (Array.isArray(value)) return value.every((item, index) => within(item, branch.item(index)));
  if (!isObject(value)) return true;
  return [...branch.properties].every(([key, shape]) =>
    value[key] === undefined ? !branch.required.has(key) : within(value[key], shape)
  );
}
