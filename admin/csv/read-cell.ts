import type { ColumnKind, ColumnSchema } from "@crax/db";
import { readClock } from "./dates.ts";
import { unguardFormula } from "./formulas.ts";
import { withoutExponent } from "./numbers.ts";
import type { Cell } from "./records.ts";
import { refuseCell } from "./unreadable.ts";
import { instantsAt } from "./zones.ts";

export interface Reading {
  column: ColumnSchema;
  timeZone: string;
  /** A date or number in standard form, by the notation of its column. */
  standard(text: string): string | undefined;
}

/** With the words that Excel saves in its most used languages. */
const TRUE = /^(true|t|yes|y|on|1|wahr|ja|vrai|oui|verdadero|verdadeiro|vero|waar|s[ií]|истина)$/i;
const FALSE = /^(false|f|no|n|off|0|falsch|nein|faux|non|falso|onwaar|ложь)$/i;
const ZONE = /(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d\d)(?::?([0-5]\d))?)$/;

export function isTextual({ kind }: ColumnSchema): boolean {
  return kind === "string" || kind === "text" || kind === "other";
}

/** Whether the column has a value, other than null, that is written as nothing. */
export function holdsEmptyText(column: ColumnSchema): boolean {
  return isTextual(column) || column.kind === "bytes" || Boolean(column.values?.includes(""));
}

/** What a cell says, without the spaces and the apostrophe that are no part of it. */
export function cellText(column: ColumnSchema, { text, isQuoted }: Cell): string {
  const keepsSpaces = isQuoted && (isTextual(column) || column.kind === "enum");
  return unguardFormula(keepsSpaces ? text : text.trim());
}

function readExact(text: string, { standard }: Reading): string {
  const number = standard(text) ?? refuseCell(text, "is not a number");
  return withoutExponent(number) ??
    refuseCell(text, "may have been rounded by a spreadsheet: write it out");
}

function readWhole(text: string, reading: Reading): string {
  const whole = readExact(text, reading).replace(/\.0+$/, "");
  return whole.includes(".") ? refuseCell(text, "is not a whole number") : whole;
}

function readDay(text: string, { standard }: Reading): [day: string, time: string] {
  const value = standard(text) ?? refuseCell(text, "is not a date such as 2026-12-31");
  return [value.slice(0, 10), value.slice(11)];
}

function readInstant(text: string, reading: Reading): string {
  const [day, time] = readDay(text, reading);
  const [zone, sign, hours, minutes = "00"] = ZONE.exec(time) ?? [];
  const clock = time ? readClock(time.replace(ZONE, "").trim()) : "00:00:00";
  const shown = clock
    ? Date.parse(`${day}T${clock}${sign ? `${sign}${hours}:${minutes}` : "Z"}`)
    : NaN;
  if (Number.isNaN(shown)) refuseCell(text, "is not a time such as 2026-12-31 09:30");
  const { timeZone } = reading;
  const [instant, second] = zone ? [shown] : instantsAt(shown, timeZone);
  if (instant === undefined) refuseCell(text, `is skipped when the clocks change in ${timeZone}`);
  if (second !== undefined) {
    refuseCell(text, `comes twice when the clocks change in ${timeZone}: add its offset from UTC`);
  }
  return new Date(instant).toISOString();
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    refuseCell(text, "is not JSON");
  }
}

const READERS: { [Kind in ColumnKind]?: (text: string, reading: Reading) => unknown } = {
  integer: (text, reading) => Number(readWhole(text, reading)),
  bigint: readWhole,
  decimal: readExact,
  float: (text, { standard }) => Number(standard(text) ?? refuseCell(text, "is not a number")),
  boolean: (text) =>
    TRUE.test(text) || (FALSE.test(text) ? false : refuseCell(text, "is not true or false")),
  date(text, reading) {
    const [day, time] = readDay(text, reading);
    const isMidnight = !time || /^[0:.]+$/.test(readClock(time.replace(/z$/, "")) ?? "");
    return isMidnight ? day : refuseCell(text, "has a time of day, which would be lost");
  },
  datetime: readInstant,
  time: (text) => readClock(text) ?? refuseCell(text, "is not a time such as 09:30"),
  enum(text, { column }) {
    const alike = column.values!.filter((value) => value.toLowerCase() === text.toLowerCase());
    return alike.length === 1 ? alike[0] : text;
  },
  uuid: (text) => text,
  json: readJson,
  array: readJson,
};

/** A cell's text as `schemaOf` takes it, which is left to check ranges and lengths. */
export function readValue(text: string, reading: Reading): unknown {
  const { kind } = reading.column;
  const reader = READERS[kind];
  if (!reader) return text;
  // Database tools write null so.
  return kind !== "enum" && /^(null|\\N)$/i.test(text) ? null : reader(text, reading);
}
