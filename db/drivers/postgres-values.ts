import { postgresText } from "../values/encode.ts";
import { secondDigits } from "../values/native.ts";
import {
  decodeBytes,
  type Decoder,
  decodeWhole,
  type ResultHints,
  type ResultType,
  type RowReader,
  rowReader,
} from "../values/rows.ts";
import { asExact, parseTime } from "../values/times.ts";

const BYTEA = 17, INT8 = 20, NUMERIC = 1700, BYTEA_ARRAY = 1001;

export interface Column {
  name: string;
  type: number;
  /** Zero for a computed value. */
  table: number;
}

/** What the field's kind asks for, whatever type the server reports. */
function kindDecoder(hint: ResultType): Decoder | undefined {
  switch (hint.kind) {
    case "bigint":
      return BigInt;
    case "bytes":
      return decodeBytes;
    case "other":
      return postgresText;
    case "datetime":
      return secondDigits("postgres", hint) > 3 ? (date) => asExact(date) : undefined;
    case "array":
      return arrayDecoder(hint.of!);
  }
}

/** The driver leaves an array of a type that is new to it, such as an enum, as text. */
function parseArray(text: string): (string | null)[] {
  return Array.from(
    text.slice(text.indexOf("{")).matchAll(/"((?:[^"\\]|\\.)*)"|[^{},"]+/gs),
    ([bare, quoted]) => quoted?.replace(/\\(.)/gs, "$1") ?? (bare === "NULL" ? null : bare),
  );
}

function arrayDecoder(of: ResultType): Decoder {
  const read = of.kind === "integer" ? decodeWhole : kindDecoder(of) ?? unchanged;
  const readAll = (items: unknown[]): unknown[] =>
    items.map((item) =>
      item === null
        ? null
        : Array.isArray(item) && of.kind !== "json"
        ? readAll(item)
        : read(item as never)
    );
  return (cell: string | unknown[]) => readAll(typeof cell === "string" ? parseArray(cell) : cell);
}

function decoder(
  { type, table }: Column,
  hint: ResultType | undefined,
): Decoder | undefined {
  const byKind = hint && kindDecoder(hint);
  if (byKind) return byKind;
  if (type === BYTEA) return decodeBytes;
  if (type !== INT8 && type !== NUMERIC) return undefined;
  const kind = hint?.kind ??
    (type === NUMERIC ? "decimal" : table ? "bigint" : "whole");
  if (kind === "decimal") return undefined;
  return kind === "bigint" ? BigInt : kind === "float" ? Number : decodeWhole;
}

// The driver keeps one list of columns for each prepared statement.
const plans = new WeakMap<
  Column[],
  { key?: string; read: RowReader | undefined }
>();

export function plan(
  columns: Column[],
  hints: ResultHints | undefined,
): RowReader | undefined {
  const known = plans.get(columns);
  if (known && known.key === hints?.key) return known.read;
  const decoders = columns.map((column) =>
    [column.name, decoder(column, hints?.types.get(column.name))] as const
  );
  const read = decoders.some(([, decode]) => decode) ? rowReader(decoders, "object") : undefined;
  plans.set(columns, { key: hints?.key, read });
  return read;
}

export const unchanged = (value: unknown) => value;

// Parameters arrive encoded, and a date has no time zone for a Date to apply.
export const types = {
  json: { to: 114, from: [114, 3802], serialize: unchanged, parse: JSON.parse },
  date: { to: 1082, from: [1082], serialize: unchanged, parse: unchanged },
  // The stock ones drop microseconds, and take a time without a zone for local time.
  time: { to: 1184, from: [1114, 1184], serialize: unchanged, parse: parseTime },
  byteArrays: { to: BYTEA_ARRAY, from: [], serialize: unchanged },
  // The stock serializer writes false for everything but `true`.
  boolean: {
    to: 16,
    from: [16],
    serialize: String,
    parse: (text: string) => text === "t",
  },
};
