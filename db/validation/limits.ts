import { Buffer } from "node:buffer";
import type { ColumnSchema, ColumnType, Engine, TableSchema } from "../schema/table.ts";
import { decimalPlaces } from "../values/decimals.ts";
import { integerShape, isSingleFloat } from "../values/native.ts";

/** A column, with what decides which values it takes. */
export interface Limited {
  column: ColumnSchema;
  engines: readonly Engine[];
  /** The most bytes of text or binary data. */
  maxBytes: number;
}

/** PostgreSQL refuses an index entry of more than 2,704 bytes, its own headers included. */
const INDEX_ENTRY_BYTES = 2600;
const MYSQL_BYTES: Record<string, number> = { tiny: 255, "": 65_535, medium: 16_777_215 };
const MYSQL_TIMESTAMPS = [1000, (2 ** 31 - 1) * 1000] as const;

function widthOf({ kind, length }: ColumnType): number {
  if (kind === "string") return 4 * length! + 8;
  return kind === "text" || kind === "bytes" ? Infinity : kind === "enum" ? 264 : 40;
}

/** The column's share of each index that its values could overfill. */
function indexedBytes(column: ColumnSchema, table: TableSchema): number[] {
  const trees = table.indexes.filter(({ using }) => !using || using === "btree");
  return [table.primaryKey, ...table.uniques, ...trees]
    .filter(({ columns }) => columns.includes(column.name))
    .map(({ columns }) => {
      const widths = table.columns.filter(({ name }) => columns.includes(name)).map(widthOf);
      let room = INDEX_ENTRY_BYTES, sharers = widths.length;
      // What a narrow column cannot use is left to the wider ones.
      for (const width of widths.sort((a, b) => a - b)) {
        if (width > room / sharers) return Math.floor(room / sharers);
        room -= width, sharers--;
      }
      return Infinity;
    });
}

export function limit(
  column: ColumnSchema,
  { engine, table }: { engine?: Engine | undefined; table?: TableSchema | undefined },
): Limited {
  const all: Engine[] = column.kind === "other"
    ? Object.keys(column.native!) as Engine[]
    : ["sqlite", "postgres", "mysql"];
  const engines = engine ? [engine] : all;
  const size = /^(tiny|medium|)(?:text|blob)\b/i.exec(column.native?.mysql ?? "")?.[1];
  const maxBytes = Math.min(
    ...table && engines.includes("postgres") ? indexedBytes(column, table) : [],
    size !== undefined && engines.includes("mysql") ? MYSQL_BYTES[size.toLowerCase()]! : Infinity,
  );
  return { column, engines, maxBytes };
}

export function integerRange({ column, engines }: Limited): [least: bigint, greatest: bigint] {
  const safe = column.kind === "integer" ? BigInt(Number.MAX_SAFE_INTEGER) : 2n ** 64n;
  let least = -safe, greatest = safe;
  for (const engine of engines) {
    const { bits, isUnsigned } = integerShape(engine, column);
    const end = 2n ** BigInt(isUnsigned ? bits : bits - 1);
    const start = isUnsigned ? 0n : -end;
    if (start > least) least = start;
    if (end <= greatest) greatest = end - 1n;
  }
  return [least, greatest];
}

export function decimalDigits({ column, engines }: Limited): [whole: number, fraction: number] {
  const places = engines.map((engine) => decimalPlaces(engine, column));
  return [Math.min(...places.map(([whole]) => whole)), Math.min(...places.map(([, rest]) => rest))];
}

function fitsCharacterSet(collation: string, text: string): boolean {
  if (/^(utf8|utf8mb3|ucs2)_/.test(collation)) return !/[\u{10000}-\u{10ffff}]/u.test(text);
  if (collation.startsWith("ascii_")) return !/\P{ASCII}/u.test(text);
  // MySQL's latin1 is Windows-1252.
  return !collation.startsWith("latin1_") ||
    !/[^\p{ASCII}\xa0-\xff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/u.test(text);
}

/** Why an engine would refuse a value that Crax's own checks of a write let through. */
export function engineProblem(limited: Limited, value: unknown): string | undefined {
  const { column, engines, maxBytes } = limited;
  const isMysql = engines.includes("mysql");
  if (column.kind === "json") return undefined;
  if (typeof value === "string" || value instanceof Uint8Array) {
    if (Buffer.byteLength(value) > maxBytes) return `This is longer than ${maxBytes} bytes`;
    const collation = isMysql && typeof value === "string" && column.collation?.mysql;
    if (collation && !fitsCharacterSet(collation, value as string)) {
      return "This holds a character that cannot be stored";
    }
  } else if (value instanceof Date && isMysql && /^timestamp/i.test(column.native?.mysql ?? "")) {
    const [first, last] = MYSQL_TIMESTAMPS;
    if (+value < first || +value > last) return "Enter a time from 1970 to January 2038";
  } else if (column.kind === "float" && value !== 0) {
    const isSingle = isMysql && isSingleFloat(column) ||
      engines.includes("postgres") && /^(real|float4)$/i.test(column.native?.postgres ?? "");
    const single = Math.fround(value as number);
    if (isSingle && (single === 0 || !Number.isFinite(single))) return "This is out of range";
  }
}
