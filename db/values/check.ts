import { FieldValueError } from "../errors.ts";
import type { ColumnSchema } from "../schema/table.ts";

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
  throw error;
}

function expected(
  { name }: ColumnSchema,
  wanted: string,
  value: unknown,
): never {
  refuse(name, `expected ${wanted}, got ${describe(value)}`);
}

/** PostgreSQL cannot store NUL, and UTF-8 cannot hold half of a surrogate pair. */
export function checkText(name: string, text: string): string {
  if (text.includes("\0")) refuse(name, "the text contains a NUL character");
  if (!text.isWellFormed()) refuse(name, "the text contains a lone surrogate");
  return text;
}

function checkDecimal(column: ColumnSchema, value: unknown): string {
  if (typeof value !== "string") {
    expected(column, "a decimal in a string", value);
  }
  const match = /^([+-]?)(\d+)(?:\.(\d+))?$/.exec(value);
  if (!match) refuse(column.name, 'expected digits such as "-12.50"');
  const scale = column.scale!;
  const whole = match[2]!.replace(/^0+/, "");
  const fraction = match[3] ?? "";
  if (whole.length > column.precision! - scale) {
    refuse(
      column.name,
      `it has more than ${column.precision! - scale} digits before the point`,
    );
  }
  if (/[1-9]/.test(fraction.slice(scale))) {
    refuse(column.name, `it has more than ${scale} digits after the point`);
  }
  const sign = match[1] === "-" && /[1-9]/.test(value) ? "-" : "";
  return sign + (whole || "0") +
    (scale ? `.${fraction.slice(0, scale).padEnd(scale, "0")}` : "");
}

const MAX_JSON_DEPTH = 31; // MariaDB's limit, the lowest of the three engines.

/** Refuses whatever JSON.stringify would silently change. */
function checkJson(name: string, value: unknown, depth = 1): void {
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

const EARLIEST = Date.UTC(1000, 0, 1);
const LATEST = Date.UTC(10000, 0, 1) - 1;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export function checkDatetime(name: string, value: Date): string {
  const time = value.getTime();
  if (!(time >= EARLIEST && time <= LATEST)) {
    refuse(name, "it is not in the years 1000 to 9999");
  }
  return value.toISOString();
}

function isCalendarDate(text: string): boolean {
  const time = /^[1-9]\d{3}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}

export type Canonical = string | number | bigint | boolean | Uint8Array;

/**
 * Checks a value that is not null and gives its engine-neutral form. A value that is only compared
 * may be longer or larger than the column: it then equals nothing.
 */
export function canonical(
  column: ColumnSchema,
  value: unknown,
  isStored: boolean,
): Canonical {
  const { name } = column;
  switch (column.kind) {
    case "time":
    case "array":
    case "other":
    case "string":
    case "text": {
      if (typeof value !== "string") expected(column, "a string", value);
      const limit = isStored ? column.length ?? Infinity : Infinity;
      if (
        value.length > limit &&
        (value.length > 2 * limit || [...value].length > limit)
      ) {
        refuse(name, `it is longer than ${limit} characters`);
      }
      return checkText(name, value);
    }
    case "integer":
      if (typeof value !== "number") expected(column, "an integer", value);
      if (!Number.isSafeInteger(value)) {
        refuse(name, "the number is not an integer");
      }
      if (isStored && (value | 0) !== value) {
        refuse(name, "it does not fit in 32 bits");
      }
      return value;
    case "bigint":
      if (typeof value !== "bigint") expected(column, "a bigint", value);
      if (BigInt.asIntN(64, value) !== value) {
        refuse(name, "it does not fit in 64 bits");
      }
      return value;
    case "float":
      if (typeof value !== "number") expected(column, "a number", value);
      if (!Number.isFinite(value)) refuse(name, "the number is not finite");
      return value + 0; // Turns -0, which only PostgreSQL keeps, into 0.
    case "decimal":
      return checkDecimal(column, value);
    case "boolean":
      if (typeof value !== "boolean") expected(column, "a boolean", value);
      return value;
    case "date":
      if (typeof value !== "string") {
        expected(column, 'a string such as "2024-12-31"', value);
      }
      if (!isCalendarDate(value)) {
        refuse(name, 'expected a real date such as "2024-12-31"');
      }
      return value;
    case "datetime":
      if (!(value instanceof Date)) expected(column, "a Date", value);
      return checkDatetime(name, value);
    case "uuid":
      if (typeof value !== "string") {
        expected(column, "a UUID in a string", value);
      }
      if (!UUID.test(value)) refuse(name, "the string is not a UUID");
      return value.toLowerCase();
    case "json":
      checkJson(name, value);
      return JSON.stringify(value);
    case "bytes":
      if (!(value instanceof Uint8Array)) {
        expected(column, "a Uint8Array", value);
      }
      return value;
    case "enum":
      if (!column.values!.includes(value as string)) {
        refuse(name, `expected one of ${JSON.stringify(column.values)}`);
      }
      return value as string;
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
