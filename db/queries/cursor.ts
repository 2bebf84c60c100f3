import { Buffer } from "node:buffer";
import type { Ordering } from "../comparisons/site.ts";
import { CursorError } from "../errors.ts";
import { asExact, microsecondsOf } from "../values/times.ts";
import type { Sort, Term } from "./selection.ts";

/** A place in an order, and the side of it that is wanted: ">" is the rows that follow. */
export interface Place {
  side: Ordering;
  values: unknown[];
}

/** What a cursor is good for. */
export interface CursorOrder {
  table: string;
  sorts: readonly Sort[];
}

const VERSION = 1;
const SIDES = ["<", "<=", ">", ">="];

function pack(value: unknown): unknown {
  if (value instanceof Date) return { time: value.getTime(), micro: microsecondsOf(value) };
  if (value instanceof Uint8Array) return { bytes: Buffer.from(value).toString("base64") };
  const isBeyondJson = typeof value === "bigint" ||
    typeof value === "number" && !Number.isFinite(value);
  return isBeyondJson ? { [typeof value]: String(value) } : value;
}

function unpack(value: unknown, { nullable }: Term): unknown {
  if (value === null && nullable || typeof value !== "object") return value;
  const { time, micro = 0, bytes, bigint, number } = value as Record<string, never>;
  if (bytes !== undefined) return new Uint8Array(Buffer.from(String(bytes), "base64"));
  if (bigint !== undefined) return BigInt(bigint);
  if (number !== undefined) return Number(number);
  if (!Number.isInteger(micro) || micro < 0 || micro > 999) throw new RangeError("Not a time");
  return asExact(new Date(time ?? NaN), micro);
}

/** Finds damage and a cursor of another order. It is no signature: every value is checked too. */
function checksum({ table, sorts }: CursorOrder, content: string): string {
  const order = sorts.map(({ term, isDescending, isAlphabetical = false }) =>
    [term.name, isDescending, isAlphabetical].join()
  );
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(`${table}\0${order}\0${content}`)) {
    hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export function writeCursor(order: CursorOrder, { side, values }: Place): string {
  const content = Buffer.from(JSON.stringify([VERSION, side, ...values.map(pack)]))
    .toString("base64url");
  return checksum(order, content) + content;
}

export function readCursor(order: CursorOrder, cursor: unknown): Place {
  if (typeof cursor !== "string" || cursor.slice(0, 8) !== checksum(order, cursor.slice(8))) {
    throw new CursorError();
  }
  try {
    const [version, side, ...values] = JSON.parse(
      Buffer.from(cursor.slice(8), "base64url").toString(),
    );
    if (version === VERSION && SIDES.includes(side) && values.length === order.sorts.length) {
      return { side, values: order.sorts.map(({ term }, at) => unpack(values[at], term)) };
    }
  } catch (cause) {
    throw new CursorError({ cause });
  }
  throw new CursorError();
}
