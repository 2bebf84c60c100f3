import { Buffer } from "node:buffer";
import { issuesOn, NotNullViolationError } from "../errors.ts";
import { isWideDecimal, toSortableDecimal } from "../schema/decimal.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import { type Canonical, canonical, checkDatetime, mapItems, type Use } from "./canonical.ts";
import { checkText, describe, refuse } from "./check.ts";
import { readSqliteDecimal, toSqliteNumber, withoutTrailingZeros } from "./decimals.ts";
import { isSingleFloat, secondDigits, uuidStorage } from "./native.ts";
import { microsecondsOf, timeAsNumber, timeUnit, withMicroseconds, withoutZone } from "./times.ts";
import { uuidBytes } from "./uuids.ts";

/** A value as a driver binds it. */
export type Parameter = Canonical | null;

function usesOf(isStored: boolean): Record<Engine, Use> {
  return {
    sqlite: { engine: "sqlite", isStored },
    postgres: { engine: "postgres", isStored },
    mysql: { engine: "mysql", isStored },
  };
}
const STORED = usesOf(true), COMPARED = usesOf(false);

function bindBytes(engine: Engine, bytes: Uint8Array): Uint8Array {
  // An empty array may have no memory behind it, and SQLite would then store null.
  if (engine === "sqlite") return bytes.length ? bytes : new Uint8Array(1).subarray(0, 0);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function bindDatetime(column: ColumnSchema, date: Date, use: Use): Parameter {
  const engine = use.engine!;
  let iso = canonical(column, date, use) as string;
  if (iso.endsWith("infinity")) return iso;
  const digits = secondDigits(engine, column);
  if (digits > 3) iso = withMicroseconds(iso, microsecondsOf(date) ?? 0);
  // Some engines would round, and the row could then not be found by what was written.
  if (digits < 3 && use.isStored) iso = `${iso.slice(0, 20 + digits).padEnd(23, "0")}Z`;
  if (engine === "mysql") return withoutZone(iso);
  if (engine === "postgres" || !column.storedAs) return iso;
  if (column.storedAs === "text") return withoutZone(iso).replace(".000000", "");
  const unit = timeUnit(column);
  if (!unit) return iso.replace(/(000)?Z$/, column.storedAs === "iso-offset" ? "+00:00" : "Z");
  const number = timeAsNumber(Date.parse(iso), unit);
  return Number.isInteger(number) ? BigInt(number) : number;
}

function bindSqliteDecimal(column: ColumnSchema, decimal: string, { isStored }: Use): Parameter {
  if (isWideDecimal(column)) return toSortableDecimal(decimal, column);
  const number = toSqliteNumber(decimal);
  const isKept = !isStored || column.precision! <= 15 ||
    readSqliteDecimal(number, { kind: "decimal" }) === withoutTrailingZeros(decimal);
  return isKept ? number : refuse(column.name, "it has more digits than SQLite's numbers keep");
}

/** PostgreSQL's text for an array, of any depth. */
function arrayLiteral(items: readonly unknown[]): string {
  const written = items.map((item) => {
    if (item === null) return "NULL";
    if (Array.isArray(item)) return arrayLiteral(item);
    return `"${postgresText(item).replace(/["\\]/g, "\\$&")}"`;
  });
  return `{${written}}`;
}

/** The text that PostgreSQL reads as this value, for what its driver has parsed. */
export function postgresText(value: unknown): string {
  if (Array.isArray(value)) return arrayLiteral(value);
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString("hex")}`;
  if (!(value instanceof Date)) {
    return typeof value === "object" ? JSON.stringify(value) : String(value);
  }
  return withMicroseconds(value.toISOString(), microsecondsOf(value) ?? 0);
}

function encode(column: ColumnSchema, given: unknown, use: Use): Parameter {
  const engine = use.engine!;
  if (column.kind === "datetime") return bindDatetime(column, given as Date, use);
  if (column.kind === "array") {
    return arrayLiteral(mapItems(column, given, (item, each) => encode(item, each, use)));
  }
  const value = canonical(column, given, use);
  switch (column.kind) {
    case "boolean":
      if (engine === "sqlite" && column.storedAs === "letters") return value ? "t" : "f";
      return engine === "postgres" ? value : Number(value);
    case "bigint":
      return engine === "sqlite" ? value : String(value);
    case "float": {
      if (engine !== "mysql" || !isSingleFloat(column)) return value;
      const single = Math.fround(value as number);
      return Number.isFinite(single) ? single : value;
    }
    case "decimal":
      return engine === "sqlite" ? bindSqliteDecimal(column, value as string, use) : value;
    case "uuid": {
      const storage = uuidStorage(engine, column);
      if (storage === "dashed") return value;
      return storage === "hex" ? (value as string).replaceAll("-", "") : uuidBytes(value as string);
    }
    case "time":
      // Python writes six digits or none, and compares them as text.
      return engine === "sqlite" && column.native?.sqlite !== undefined &&
          (value as string).includes(".")
        ? (value as string).padEnd(15, "0")
        : value;
    case "bytes":
      return bindBytes(engine, value as Uint8Array);
    case "other":
      return encodeLoose(engine, column.name, value);
    default:
      return value;
  }
}

/** Checks and converts a value that will be written to the column. */
export function encodeStored(engine: Engine, column: ColumnSchema, value: unknown): Parameter {
  if (value !== null) return encode(column, value, STORED[engine]);
  if (column.nullable) return null;
  const error = new NotNullViolationError(`Cannot write the row: "${column.name}" is required`);
  error.fields = [column.name];
  error.issues = issuesOn(error.fields, "This field is required");
  throw error;
}

/** Checks and converts a value that the column will be compared with. */
export function encodeCompared(engine: Engine, column: ColumnSchema, value: unknown): Parameter {
  return encode(column, value, COMPARED[engine]);
}

/** Converts a value whose column is unknown, as in raw SQL. */
export function encodeLoose(engine: Engine, name: string, value: unknown): Parameter {
  if (value === null) return null;
  if (typeof value === "string") return checkText(name, value);
  if (value instanceof Uint8Array) return bindBytes(engine, value);
  if (value instanceof Date) {
    const iso = checkDatetime(name, value, COMPARED[engine]);
    const microseconds = engine !== "sqlite" && microsecondsOf(value);
    const exact = microseconds ? withMicroseconds(iso, microseconds) : iso;
    return engine === "mysql" ? withoutZone(exact) : exact;
  }
  if (typeof value === "boolean" && engine === "postgres") return value;
  const number = typeof value === "boolean" ? Number(value) : value;
  if (typeof number === "bigint" || Number.isFinite(number)) {
    // To MySQL any word equals the number 0, but not the text "0".
    if (engine !== "sqlite") return String(number);
    return Number.isSafeInteger(number) ? BigInt(number as number) : number as number | bigint;
  }
  refuse(
    name,
    `expected a string, finite number, bigint, boolean, Date, bytes or null, got ${
      describe(value)
    }`,
  );
}

/** Checks a value and gives the form in which a schema holds it as a default. */
export function toDefault(column: ColumnSchema, value: unknown): string | number | boolean {
  if (column.kind === "array") return JSON.stringify(mapItems(column, value, toDefault));
  const checked = canonical(column, value, { isStored: true });
  if (!(checked instanceof Uint8Array)) return typeof checked === "bigint" ? `${checked}` : checked;
  if (column.kind === "other") refuse(column.name, "a default of bytes needs defaultSql()");
  return Buffer.from(checked).toString("hex");
}

/** The inverse of `toDefault`. */
export function fromDefault(column: ColumnSchema, stored: unknown): unknown {
  const { kind } = column;
  if (kind === "array") return mapItems(column, JSON.parse(stored as string), fromDefault);
  if (kind === "bigint") return BigInt(stored as string);
  if (kind === "datetime") return new Date(stored as string);
  if (kind === "json") return JSON.parse(stored as string);
  return kind === "bytes" ? Buffer.from(stored as string, "hex") : stored;
}
