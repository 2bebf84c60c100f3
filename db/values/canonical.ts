import type { ColumnSchema, Engine } from "../schema/table.ts";
import { checkJson, checkText, describe, refuse } from "./check.ts";
import { DECIMAL, decimalPlaces } from "./decimals.ts";
import { integerShape } from "./native.ts";
import { END_OF_TIME, FIRST_TIME, LAST_TIME, readTimeOfDay } from "./times.ts";
import { HEX_UUID, readUuid, UUID } from "./uuids.ts";

export type Canonical = string | number | bigint | boolean | Uint8Array;

/** What a value is checked for. A default in a schema has no engine. */
export interface Use {
  engine?: Engine;
  /** A value that is only compared may be one that Crax would not write and another program did. */
  isStored: boolean;
}

function expected({ name }: ColumnSchema, wanted: string, value: unknown): never {
  refuse(name, `expected ${wanted}, got ${describe(value)}`);
}

function checkString(column: ColumnSchema, value: unknown, { isStored }: Use): string {
  if (typeof value !== "string") expected(column, "a string", value);
  const limit = isStored ? column.length ?? Infinity : Infinity;
  if (value.length > limit && (value.length > 2 * limit || [...value].length > limit)) {
    refuse(column.name, `it is longer than ${limit} characters`);
  }
  return checkText(column.name, value);
}

function checkWidth(column: ColumnSchema, value: number | bigint, { engine }: Use): void {
  const { bits, isUnsigned } = integerShape(engine, column);
  const whole = BigInt(value);
  if ((isUnsigned ? BigInt.asUintN(bits, whole) : BigInt.asIntN(bits, whole)) === whole) return;
  refuse(column.name, `it does not fit in ${bits} bits${isUnsigned ? " without a sign" : ""}`);
}

function checkDecimal(column: ColumnSchema, value: unknown, { engine, isStored }: Use): string {
  if (typeof value !== "string") expected(column, "a decimal in a string", value);
  const match = DECIMAL.exec(value);
  if (!match) {
    if (engine === "postgres" && !isStored && /^(NaN|-?Infinity)$/.test(value)) return value;
    refuse(column.name, 'expected digits such as "-12.50"');
  }
  const [before, after] = decimalPlaces(engine, column);
  const whole = match[2]!.replace(/^0+/, "");
  const fraction = match[3] ?? "";
  // SQLite holds other programs to no precision.
  const isBounded = isStored || engine !== "sqlite" || column.precision! > 15 && !column.native;
  if (whole.length > (isBounded ? before : 308)) {
    refuse(column.name, `it has more than ${before} digits before the point`);
  }
  if (/[1-9]/.test(fraction.slice(after))) {
    refuse(column.name, `it has more than ${after} digits after the point`);
  }
  const sign = match[1] === "-" && /[1-9]/.test(value) ? "-" : "";
  const kept = fraction.slice(0, after).padEnd(column.scale ?? 0, "0");
  return sign + (whole || "0") + (kept && `.${kept}`);
}

const YEAR_1000 = Date.UTC(1000, 0, 1);

export function checkDatetime(name: string, value: Date, { engine, isStored }: Use): string {
  const time = value.getTime();
  if (time >= (isStored ? YEAR_1000 : FIRST_TIME) && time <= LAST_TIME) return value.toISOString();
  if (engine === "postgres" && Math.abs(time) === END_OF_TIME) {
    return time < 0 ? "-infinity" : "infinity";
  }
  refuse(name, `it is not in the years ${isStored ? 1000 : 1} to 9999`);
}

function checkDate(column: ColumnSchema, value: unknown, { engine, isStored }: Use): string {
  if (typeof value !== "string") expected(column, 'a string such as "2024-12-31"', value);
  const time = /^\d{4}-\d\d-\d\d$/.test(value) ? Date.parse(value) : NaN;
  const isReal = time >= (isStored ? YEAR_1000 : FIRST_TIME) &&
    new Date(time).toISOString().startsWith(value);
  if (isReal || engine === "postgres" && /^-?infinity$/.test(value)) return value;
  refuse(column.name, 'expected a real date such as "2024-12-31"');
}

const TIME_OF_DAY = /^(([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?|24:00(:00(\.0{1,6})?)?)$/;
const MYSQL_DURATION = /^-?([0-7]?\d\d|8[0-2]\d|83[0-8]):[0-5]\d:[0-5]\d(\.\d{1,6})?$/;

function checkTimeOfDay(column: ColumnSchema, value: unknown, { engine, isStored }: Use): string {
  if (typeof value !== "string") expected(column, 'a string such as "09:30:00"', value);
  const isValid = TIME_OF_DAY.test(value) ||
    engine === "mysql" && !isStored && MYSQL_DURATION.test(value);
  return isValid ? readTimeOfDay(value) : refuse(column.name, 'expected a time such as "09:30:00"');
}

function checkUuid(column: ColumnSchema, value: unknown, { engine, isStored }: Use): string {
  if (typeof value !== "string") expected(column, "a UUID in a string", value);
  if (UUID.test(value)) return value.toLowerCase();
  if (!isStored && engine !== "postgres" && HEX_UUID.test(value)) return readUuid(value);
  refuse(column.name, "the string is not a UUID");
}

function checkOther(column: ColumnSchema, value: unknown, { engine }: Use): Canonical {
  if (typeof value === "string") return checkText(column.name, value);
  if (value instanceof Uint8Array && engine !== "postgres") return value;
  const isNumber = Number.isFinite(value) ||
    typeof value === "bigint" && BigInt.asIntN(64, value) === value;
  if (isNumber && (engine ?? "sqlite") === "sqlite") return value as number | bigint;
  expected(column, "the database's own text for it", value);
}

/** Checks a value that is neither null nor an array, and gives its engine-neutral form. */
export function canonical(column: ColumnSchema, value: unknown, use: Use): Canonical {
  const { name } = column;
  switch (column.kind) {
    case "string":
    case "text":
      return checkString(column, value, use);
    case "integer":
      if (typeof value !== "number") expected(column, "an integer", value);
      if (!Number.isSafeInteger(value)) refuse(name, "the number is not an integer");
      if (use.isStored && (column.native || (value | 0) !== value)) checkWidth(column, value, use);
      return value;
    case "bigint":
      if (typeof value !== "bigint") expected(column, "a bigint", value);
      if (BigInt.asIntN(64, value) !== value || use.isStored && column.native) {
        checkWidth(column, value, use);
      }
      return value;
    case "float": {
      if (typeof value !== "number") expected(column, "a number", value);
      const isHeld = use.engine === "postgres" || use.engine === "sqlite" && !Number.isNaN(value);
      if (!Number.isFinite(value) && (use.isStored || !isHeld)) {
        refuse(name, "the number is not finite");
      }
      return value + 0; // Turns -0, which only PostgreSQL keeps, into 0.
    }
    case "decimal":
      return checkDecimal(column, value, use);
    case "boolean":
      if (typeof value !== "boolean") expected(column, "a boolean", value);
      return value;
    case "date":
      return checkDate(column, value, use);
    case "datetime":
      if (!(value instanceof Date)) expected(column, "a Date", value);
      return checkDatetime(name, value, use);
    case "time":
      return checkTimeOfDay(column, value, use);
    case "uuid":
      return checkUuid(column, value, use);
    case "json":
      checkJson(name, value);
      return JSON.stringify(value);
    case "bytes":
      if (!(value instanceof Uint8Array)) expected(column, "a Uint8Array", value);
      return value;
    case "enum":
      if (!column.values!.includes(value as string)) {
        refuse(name, `expected one of ${JSON.stringify(column.values)}`);
      }
      return value as string;
    case "array":
    case "other":
      return checkOther(column, value, use);
  }
}

/** Checks that a value is an array, and converts each item that is not null. */
export function mapItems<Item>(
  column: ColumnSchema,
  value: unknown,
  convert: (column: ColumnSchema, item: unknown) => Item,
): (Item | null)[] {
  if (!Array.isArray(value)) expected(column, "an array", value);
  const item = { ...column.of!, name: column.name };
  return Array.from(value, (each) => each === null && item.nullable ? null : convert(item, each));
}
