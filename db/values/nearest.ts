import type { ColumnSchema, Engine } from "../schema/table.ts";
import { canonical, mapItems } from "./canonical.ts";
import { DECIMAL, decimalPlaces } from "./decimals.ts";
import { integerShape } from "./native.ts";
import { DAY, FIRST_TIME, LAST_TIME, readTimeOfDay } from "./times.ts";
import { readUuid } from "./uuids.ts";

/** A value that a row could hold, with none between it and the one that was asked for. */
export interface Neighbour {
  value: unknown;
  /** Whether it is less than the one that was asked for. */
  isLess: boolean;
}

function clamped<T>(value: T, least: T, greatest: T): Neighbour {
  return value > greatest ? { value: greatest, isLess: true } : { value: least, isLess: false };
}

/** Searches `count` texts that are in order, of which `at` gives any one. */
function among(text: string, count: bigint, at: (index: bigint) => string): Neighbour {
  let low = 0n, high = count - 1n;
  while (low < high) {
    const middle = (low + high + 1n) / 2n;
    if (at(middle) < text) low = middle;
    else high = middle - 1n;
  }
  return { value: at(low), isLess: at(low) < text };
}

function nearestText(text: string): Neighbour {
  const at = text.search(/[\0\p{Surrogate}]/u);
  const start = text.slice(0, at);
  return text[at] === "\0"
    ? { value: start, isLess: true }
    : { value: `${start}\ue000`, isLess: false };
}

function nearestDecimal(engine: Engine, column: ColumnSchema, text: string): Neighbour {
  const [, sign, whole, fraction = ""] = DECIMAL.exec(text)!;
  const [before, after] = decimalPlaces(engine, column);
  const digits = whole!.replace(/^0+/, "").length > before
    ? `0${"9".repeat(before)}.${"9".repeat(after)}`
    : `${whole}.${fraction.slice(0, after)}`;
  return { value: `${sign}${digits}0`, isLess: sign !== "-" };
}

const DAYS = BigInt((LAST_TIME + 1 - FIRST_TIME) / DAY);
const dayAt = (index: bigint) => new Date(FIRST_TIME + Number(index) * DAY).toJSON().slice(0, 10);
const uuidAt = (index: bigint) => readUuid(index.toString(16).padStart(32, "0"));

function timeAt(microseconds: bigint): string {
  const clock = new Date(Number(microseconds / 1_000_000n) * 1000).toJSON().slice(11, 19);
  return readTimeOfDay(`${clock}.${String(microseconds % 1_000_000n).padStart(6, "0")}`);
}

/** Undefined for a value of the wrong type. */
function neighbourOf(engine: Engine, column: ColumnSchema, value: unknown): Neighbour | undefined {
  const { kind } = column;
  if (typeof value === "string") {
    if (kind === "string" || kind === "text" || kind === "other") return nearestText(value);
    if (kind === "uuid") return among(value.toLowerCase(), 2n ** 128n, uuidAt);
    // Another spelling, such as "1e2", may mean a value that a row does hold.
    if (kind === "decimal" && DECIMAL.test(value)) return nearestDecimal(engine, column, value);
    if (kind === "date" && /^\d{4}-\d\d-\d\d$/.test(value)) return among(value, DAYS, dayAt);
    if (kind === "time" && /^\d\d:\d\d(:\d\d(\.\d+)?)?$/.test(value)) {
      if (value >= "24") return { value: "24:00:00", isLess: true };
      return among(readTimeOfDay(value), BigInt(DAY) * 1000n, timeAt);
    }
  } else if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    const limit = kind === "float" ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER;
    if (kind === "integer" || kind === "float") return clamped(value, -limit, limit);
  } else if (typeof value === "bigint" && kind === "bigint") {
    const { bits, isUnsigned } = integerShape(engine, column);
    return clamped(value, -(2n ** 63n), 2n ** (isUnsigned && bits === 64 ? 64n : 63n) - 1n);
  } else if (value instanceof Date && kind === "datetime" && !Number.isNaN(value.getTime())) {
    return clamped(value, new Date(FIRST_TIME), new Date(LAST_TIME));
  }
}

/**
 * For a value of the column's type that no row can hold, like many an id from a URL, the nearest
 * that one can. Undefined for a value that a row can hold. One of the wrong type throws.
 */
export function nearest(
  engine: Engine,
  column: ColumnSchema,
  value: unknown,
): Neighbour | undefined {
  if (column.kind === "array") {
    const items = mapItems(column, value, (item, each) => nearest(engine, item, each));
    const at = items.findIndex(Boolean);
    const near = items[at] ?? undefined;
    return near &&
      { value: [...(value as unknown[]).slice(0, at), near.value], isLess: near.isLess };
  }
  try {
    canonical(column, value, { engine, isStored: false });
  } catch (error) {
    const neighbour = neighbourOf(engine, column, value);
    if (!neighbour) throw error;
    return neighbour;
  }
}
