import type { Kind, Shape } from "../schemas/shape.ts";

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d{1,1000}$/;
// An unescaped "+" in a query arrives as a space.
const DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([ +-])(\d\d):?(\d\d))?)?$/i;

function toNumber(text: string): number | undefined {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  const isRounded = /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(value);
  return Number.isFinite(value) && !isRounded ? value : undefined;
}

function toBoolean(text: string): boolean | undefined {
  if (/^(?:true|on|yes|1)$/i.test(text)) return true;
  return /^(?:false|off|no|0)$/i.test(text) ? false : undefined;
}

export function toBigInt(text: string): bigint | undefined {
  return INTEGER.test(text) ? BigInt(text) : undefined;
}

/** Reads ISO 8601 only. A time without an offset is in UTC, wherever the server is. */
export function toDate(text: string): Date | undefined {
  const [, day, time = "00:00", sign, hours, minutes] = DATE.exec(text) ?? [];
  // `Date` would turn February 30 into a day in March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  const offset = sign ? `${sign === "-" ? "-" : "+"}${hours}:${minutes}` : "Z";
  const date = new Date(`${day}T${time}${offset}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

const readers: Partial<Record<Kind, (text: string) => unknown>> = {
  number: toNumber,
  boolean: toBoolean,
  bigint: toBigInt,
  date: toDate,
};

/**
 * Converts text to what a shape asks for. Blank is `undefined` unless a string is wanted. Text
 * that does not convert stays as it is, for the schema to refuse in its own words.
 */
export function fromText(text: string, { branches }: Shape): unknown {
  for (const { kind, values } of branches) {
    if (kind === "any" || kind === "string" && (!values || values.includes(text))) return text;
  }
  const trimmed = text.trim();
  if (trimmed === "") return undefined;
  let refused: unknown = text;
  for (const { kind, values } of branches) {
    const value = kind === "null" && trimmed === "null" ? null : readers[kind]?.(trimmed);
    if (value === undefined) continue;
    if (!values || values.includes(value)) return value;
    refused = value;
  }
  return refused;
}
