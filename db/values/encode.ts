import { Buffer } from "node:buffer";
import { NotNullViolationError } from "../errors.ts";
import { isWideDecimal, toSortableDecimal } from "../schema/decimal.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import { type Canonical, canonical, checkDatetime, checkText, describe, refuse } from "./check.ts";

/** A value as a driver binds it. */
export type Parameter = Canonical | null;

function mysqlDatetime(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 23)}`;
}

function bindBytes(engine: Engine, bytes: Uint8Array): Uint8Array {
  // An empty array may have no memory behind it, and SQLite would then store null.
  if (engine === "sqlite") {
    return bytes.length ? bytes : new Uint8Array(1).subarray(0, 0);
  }
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function bind(
  engine: Engine,
  column: ColumnSchema,
  value: Canonical,
): Parameter {
  switch (column.kind) {
    case "boolean":
      return engine === "postgres" ? value : Number(value);
    case "bigint":
      return engine === "sqlite" ? value : String(value);
    case "datetime":
      return engine === "mysql" ? mysqlDatetime(value as string) : value;
    case "decimal":
      if (engine !== "sqlite") return value;
      return isWideDecimal(column) ? toSortableDecimal(value as string, column) : Number(value);
    case "bytes":
      return bindBytes(engine, value as Uint8Array);
    default:
      return value;
  }
}

/** Checks and converts a value that will be written to the column. */
export function encodeStored(
  engine: Engine,
  column: ColumnSchema,
  value: unknown,
): Parameter {
  if (value !== null) {
    return bind(engine, column, canonical(column, value, true));
  }
  if (column.nullable) return null;
  const error = new NotNullViolationError(
    `Cannot write the row: "${column.name}" is required`,
  );
  error.fields = [column.name];
  throw error;
}

/** Checks and converts a value that the column will be compared with. */
export function encodeCompared(
  engine: Engine,
  column: ColumnSchema,
  value: unknown,
): Parameter {
  return bind(engine, column, canonical(column, value, false));
}

/** Converts a value whose column is unknown, as in raw SQL. */
export function encodeLoose(
  engine: Engine,
  name: string,
  value: unknown,
): Parameter {
  if (value === null) return null;
  if (typeof value === "string") return checkText(name, value);
  if (value instanceof Uint8Array) return bindBytes(engine, value);
  if (value instanceof Date) {
    const iso = checkDatetime(name, value);
    return engine === "mysql" ? mysqlDatetime(iso) : iso;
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
export function toDefault(
  column: ColumnSchema,
  value: unknown,
): string | number | boolean {
  const checked = canonical(column, value, true);
  if (checked instanceof Uint8Array) {
    return Buffer.from(checked).toString("hex");
  }
  return typeof checked === "bigint" ? String(checked) : checked;
}

/** The inverse of `toDefault`. */
export function fromDefault(
  { kind }: ColumnSchema,
  stored: string | number | boolean,
): unknown {
  if (kind === "bigint") return BigInt(stored);
  if (kind === "datetime") return new Date(stored as string);
  if (kind === "json") return JSON.parse(stored as string);
  return kind === "bytes" ? Buffer.from(stored as string, "hex") : stored;
}
