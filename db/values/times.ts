import type { ColumnType } from "../schema/table.ts";

export type TimeUnit = "milliseconds" | "seconds" | "julian";

export const DAY = 86_400_000;
/** The years 1 to 9999, in which every engine can compare. */
export const FIRST_TIME: number = Date.parse("0001-01-01T00:00:00.000Z");
export const LAST_TIME: number = Date.parse("9999-12-31T23:59:59.999Z");
/** The last time that a Date can hold, which stands for PostgreSQL's "infinity". */
export const END_OF_TIME = 8.64e15;

const JULIAN_EPOCH = 2_440_587.5;

/** What a Date that was read cannot hold itself. `time` tells if it was changed since. */
const remainders = new WeakMap<Date, { time: number; microseconds: number }>();

/** The microseconds after its millisecond, if the Date came from a column that has them. */
export function microsecondsOf(date: Date): number | undefined {
  const known = remainders.get(date);
  return known && Object.is(known.time, date.getTime()) ? known.microseconds : undefined;
}

/** Marks a Date as the very time that a row holds, and not any time in its millisecond. */
export function asExact(date: Date, microseconds = 0): Date {
  if (!remainders.has(date)) remainders.set(date, { time: date.getTime(), microseconds });
  return date;
}

const TIME =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?:?(\d\d)?)?( BC)?$/;

/** Reads a time as any of the engines writes it. One without a zone is in UTC. */
export function parseTime(text: string): Date {
  const match = TIME.exec(text);
  if (!match) {
    if (!text.endsWith("infinity")) return new Date(text);
    return new Date(text[0] === "-" ? -END_OF_TIME : END_OF_TIME);
  }
  const part = (index: number) => +(match[index] ?? 0);
  // MySQL's zero date is no time at all, and yet a search can find it.
  if (part(2) === 0 || part(3) === 0) return asExact(new Date(NaN));
  const fraction = match[7] ? +match[7].padEnd(6, "0").slice(0, 6) : 0;
  const offset = (part(9) * 3600 + part(10) * 60 + part(11)) * (match[8] === "-" ? -1 : 1);
  const seconds = part(4) * 3600 + part(5) * 60 + part(6) - offset;
  // Date.UTC takes the years 0 to 99 for 1900 to 1999. The calendar repeats every 400 years.
  const year = (match[12] ? 1 - part(1) : part(1)) + 400;
  const day = Date.UTC(year, part(2) - 1, part(3)) - 146_097 * DAY;
  const date = new Date(day + seconds * 1000 + Math.floor(fraction / 1000));
  return fraction % 1000 ? asExact(date, fraction % 1000) : date;
}

/** The unit of a column in which SQLite holds times as numbers. */
export function timeUnit({ storedAs }: Pick<ColumnType, "storedAs">): TimeUnit | undefined {
  return storedAs === "milliseconds" || storedAs === "seconds" || storedAs === "julian"
    ? storedAs
    : undefined;
}

/** As milliseconds, the numbers that are taken for something else would all be in early 1970. */
function guessUnit(value: number): TimeUnit {
  if (value > 1_721_425 && value < 5_373_485) return "julian";
  return value >= 1e7 && value < 1e10 ? "seconds" : "milliseconds";
}

/** Reads a time in any of the forms that programs give it on SQLite. */
export function readSqliteTime(cell: unknown, declared?: TimeUnit): Date {
  if (typeof cell === "string") {
    if (cell.length === 24 && cell[23] === "Z") return new Date(cell);
    if (!/^-?\d+(\.\d+)?$/.test(cell)) return parseTime(cell);
  }
  const value = Number(cell);
  const unit = declared ?? guessUnit(value);
  if (unit === "milliseconds") return new Date(value);
  return new Date(Math.round(unit === "seconds" ? value * 1000 : (value - JULIAN_EPOCH) * DAY));
}

export function timeAsNumber(time: number, unit: TimeUnit): number {
  return unit === "milliseconds"
    ? time
    : unit === "seconds"
    ? time / 1e3
    : time / DAY + JULIAN_EPOCH;
}

/** ISO 8601 with six digits after the second. */
export function withMicroseconds(iso: string, microseconds: number): string {
  return `${iso.slice(0, 23)}${String(microseconds).padStart(3, "0")}Z`;
}

/** "2024-12-31 09:00:00.000" for ISO 8601 in UTC. */
export function withoutZone(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, -1)}`;
}

/** A time of day with its seconds, and no zeros at the end of their fraction. */
export function readTimeOfDay(cell: unknown): string {
  // Rails puts a day in front.
  const [, clock, seconds = ":00", fraction = ""] =
    /(-?\d{2,3}:\d\d)(:\d\d)?(\.\d+)?/.exec(String(cell)) ?? [];
  return clock ? clock + seconds + fraction.replace(/\.?0*$/, "") : String(cell);
}
