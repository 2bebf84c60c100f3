import { Buffer } from "node:buffer";
import type { ColumnSchema, ColumnType, Engine } from "../schema/table.ts";
import { refuse } from "../values/check.ts";
import { encodeCompared, encodeStored, type Parameter } from "../values/encode.ts";
import { secondDigits } from "../values/native.ts";
import { END_OF_TIME, microsecondsOf, parseTime, withMicroseconds } from "../values/times.ts";

function timeText(date: Date): string {
  if (Math.abs(date.getTime()) === END_OF_TIME) return +date < 0 ? "-infinity" : "infinity";
  const microseconds = microsecondsOf(date);
  return microseconds ? withMicroseconds(date.toISOString(), microseconds) : date.toISOString();
}

/** A value that was read, as JSON that means the same to every engine. */
export function toCell({ kind, of }: ColumnType, value: unknown): unknown {
  if (value === null || kind === "json") return value;
  if (Array.isArray(value)) return value.map((item) => toCell(of!, item));
  if (value instanceof Date) return timeText(value);
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  // The kind does not tell the type of what `field.other` holds.
  if (typeof value === "bigint") return kind === "bigint" ? `${value}` : { bigint: `${value}` };
  if (!(value instanceof Uint8Array)) return value;
  const bytes = Buffer.from(value).toString("base64");
  return kind === "bytes" ? bytes : { bytes };
}

function fromCell({ kind, of }: ColumnType, cell: unknown): unknown {
  if (cell === null || kind === "json") return cell;
  if (of && Array.isArray(cell)) return cell.map((item) => fromCell(of, item));
  if (typeof cell === "object") {
    const [[type, text] = []] = Object.entries(cell);
    return type === "bigint" || type === "bytes" ? fromCell({ kind: type }, text) : cell;
  }
  if (typeof cell !== "string") return cell;
  if (kind === "bigint" && /^-?\d+$/.test(cell)) return BigInt(cell);
  if (kind === "float" && /^(NaN|-?Infinity)$/.test(cell)) return Number(cell);
  if (kind === "bytes" && !/[^A-Za-z\d+/=]/.test(cell)) return Buffer.from(cell, "base64");
  return kind === "datetime" ? parseTime(cell) : cell;
}

export interface Crossing {
  from: Engine;
  to: Engine;
  /** Whether a time may lose the digits that its column cannot keep. */
  cutsTimes: boolean;
}

/** Makes the function that checks a column's cells and binds them. */
export function cellBinder(
  column: ColumnSchema,
  { from, to, cutsTimes }: Crossing,
): (cell: unknown) => Parameter {
  // An engine takes back what it held, also where another program wrote what Crax would not.
  const encode = from === to ? encodeCompared : encodeStored;
  const takesText = column.kind === "json" ||
    from === to && ["string", "text", "enum"].includes(column.kind);
  const digits = column.kind === "datetime" && !cutsTimes ? secondDigits(to, column) : 6;
  const tooFine = new RegExp(`\\.\\d{${digits}}0*[1-9]`);
  return (cell) => {
    if (cell === null) return encodeStored(to, column, null);
    if (takesText && typeof cell === "string") return cell;
    if (digits < 6 && tooFine.test(String(cell))) {
      refuse(column.name, `the column keeps ${digits} digits of a second (give --cut-times)`);
    }
    return encode(to, column, fromCell(column, cell));
  };
}
