import { FieldValueError, issuesOn } from "../errors.ts";

/** Names a value's type and never its content, which may be a secret. */
export function describe(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Date) return "a Date";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

export function refuse(name: string, reason: string): never {
  const error = new FieldValueError(
    `Cannot use the value for "${name}": ${reason}`,
  );
  error.fields = [name];
  error.issues = issuesOn([name], reason[0]!.toUpperCase() + reason.slice(1));
  throw error;
}

/** PostgreSQL cannot store NUL, and UTF-8 cannot hold half of a surrogate pair. */
export function checkText(name: string, text: string): string {
  if (text.includes("\0")) refuse(name, "the text contains a NUL character");
  if (!text.isWellFormed()) refuse(name, "the text contains a lone surrogate");
  return text;
}

const MAX_JSON_DEPTH = 31; // MariaDB's limit, the lowest of the three engines.

/** Refuses whatever JSON.stringify would silently change. */
export function checkJson(name: string, value: unknown, depth = 1): void {
  if (typeof value === "string") return void checkText(name, value);
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) {
    return;
  }
  if (typeof value !== "object") {
    refuse(name, `JSON cannot hold ${describe(value)} like this one`);
  }
  if (depth > MAX_JSON_DEPTH) {
    refuse(name, `it is nested more than ${MAX_JSON_DEPTH} deep`);
  }
  if (Array.isArray(value)) {
    for (const item of value) checkJson(name, item, depth + 1);
    return;
  }
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype) {
    refuse(name, "JSON holds plain objects, not instances of a class");
  }
  for (const [key, item] of Object.entries(value)) {
    checkText(name, key);
    if (item !== undefined) checkJson(name, item, depth + 1);
  }
}

export function checkCount(what: string, count: unknown): number {
  if (Number.isSafeInteger(count) && (count as number) >= 0) {
    return count as number;
  }
  refuse(
    what,
    `expected an integer of 0 or more, got ${typeof count === "number" ? count : describe(count)}`,
  );
}
