import {
  decodeBytes,
  type Decoder,
  decodeWhole,
  type ResultHints,
  type ResultType,
  type RowReader,
  rowReader,
} from "../values/rows.ts";

const BYTEA = 17, INT8 = 20, NUMERIC = 1700;

export interface Column {
  name: string;
  type: number;
  /** Zero for a computed value. */
  table: number;
}

function decoder(
  { type, table }: Column,
  hint: ResultType | undefined,
): Decoder | undefined {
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
  // The stock serializer writes false for everything but `true`.
  boolean: {
    to: 16,
    from: [16],
    serialize: String,
    parse: (text: string) => text === "t",
  },
};
