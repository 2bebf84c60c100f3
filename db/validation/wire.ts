import { Buffer } from "node:buffer";
import type { ColumnKind } from "../schema/table.ts";

const INSTANT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d:?\d\d)?)?$/i;

/** A time without an offset, as `datetime-local` sends it, is in UTC wherever the server is. */
function readInstant(text: string): Date | string {
  const [, day, time = "00:00", offset = "Z"] = INSTANT.exec(text) ?? [];
  // `Date` would turn February 30 into a day in March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return text;
  return new Date(`${day}T${time}${offset.toUpperCase().replace(/(\d\d)(\d\d)/, "$1:$2")}`);
}

function readDecimal(value: unknown): unknown {
  if (typeof value === "string") return value.trim().replace(/^(?<sign>[+-]?)\./, "$<sign>0.");
  // A number of more digits may have been rounded on its way here.
  const isExact = typeof value === "bigint" ||
    typeof value === "number" && Number(value.toPrecision(15)) === value;
  return isExact ? String(value) : value;
}

function readBase64(text: string): Uint8Array | string {
  const bytes = Buffer.from(text, "base64");
  // Buffer skips what it cannot read.
  return bytes.toString("base64") === text ? new Uint8Array(bytes) : text;
}

/** Reads the forms in which JSON carries what it has no type for. All else stays as it is. */
export function fromWire(kind: ColumnKind, value: unknown): unknown {
  if (kind === "decimal") return readDecimal(value);
  if (kind === "bigint" && Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value !== "string") return value;
  if (kind === "bigint") return /^-?\d{1,20}$/.test(value) ? BigInt(value) : value;
  if (kind === "datetime") return readInstant(value);
  return kind === "bytes" ? readBase64(value) : value;
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}

/** A field's value as plain JSON data. */
export function toWire(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toWire);
  if (value instanceof Uint8Array) return toBase64(value);
  if (value instanceof Date) return value.toJSON();
  return typeof value === "bigint" ? String(value) : value;
}
