import type { ColumnKind, ColumnType } from "../schema/table.ts";

export type Row = Record<string, unknown>;

/** The type of a result column. "whole" is a computed integer, such as a count. */
export interface ResultType extends Omit<ColumnType, "kind"> {
  kind: ColumnKind | "whole";
}

/** The result types that a statement's author knows, which go before what the engine reports. */
export interface ResultHints {
  /** Equal keys mean equal hints. */
  key: string;
  types: ReadonlyMap<string, ResultType>;
}

function typeKey({ kind, precision, scale, native, storedAs, of }: ResultType): string {
  const usual = `${kind}${precision},${scale}`;
  return native || storedAs || of ? usual + JSON.stringify([native, storedAs, of]) : usual;
}

export function resultHints(
  types: Iterable<readonly [string, ResultType]>,
): ResultHints {
  const map = new Map(types);
  let key = "";
  for (const [name, type] of map) {
    key += `${name}\0${typeKey(type)}\0`;
  }
  return { key, types: map };
}

/** Converts a value that is not null. */
export type Decoder = (value: never) => unknown;

/** A number where that is exact, and a bigint beyond. */
export function decodeWhole(value: string | number | bigint): number | bigint {
  const number = Number(value);
  return typeof value === "number" || Number.isSafeInteger(number) ? number : BigInt(value);
}

/** Copies a Buffer, which may be a window on the driver's memory. */
export function decodeBytes(value: Uint8Array): Uint8Array {
  return new Uint8Array(value);
}

/** A result column: its name, and its conversion if it needs one. */
export type ColumnPlan = readonly [name: string, decoder: Decoder | undefined];

export type RowReader = (source: never) => Row;

type ReaderFactory = (decoders: (Decoder | undefined)[]) => RowReader;
const factories = new Map<string, ReaderFactory>();

/**
 * Makes the function that turns a driver's row into a plain object. It is generated as one object
 * literal, which is several times faster than setting properties in a loop.
 */
export function rowReader(
  columns: readonly ColumnPlan[],
  source: "array" | "object",
): RowReader {
  const properties = columns.map(([name, decoder], index) => {
    const key = JSON.stringify(name);
    const cell = `row[${source === "array" ? index : key}]`;
    const value = decoder ? `${cell} === null ? null : decoders[${index}](${cell})` : cell;
    return `${name === "__proto__" ? `[${key}]` : key}: ${value}`;
  }).join();
  let factory = factories.get(properties);
  if (!factory) {
    factory = new Function(
      "decoders",
      `return (row) => ({${properties}})`,
    ) as ReaderFactory;
    remember(factories, properties, factory);
  }
  return factory(columns.map(([, decoder]) => decoder));
}

export function readRows(rows: readonly unknown[], read: RowReader): Row[] {
  const result = new Array<Row>(rows.length);
  for (let index = 0; index < rows.length; index++) {
    result[index] = read(rows[index] as never);
  }
  return result;
}

const CACHE_SIZE = 500;

/** Adds to a cache, and drops its oldest entry when it is full. */
export function remember<Value>(
  cache: Map<string, Value>,
  key: string,
  value: Value,
): Value {
  if (cache.size >= CACHE_SIZE) cache.delete(cache.keys().next().value!);
  cache.set(key, value);
  return value;
}
