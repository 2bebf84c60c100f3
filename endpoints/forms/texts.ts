import { toLocalTime } from "../binding/local-time.ts";
import { toDate } from "../binding/scalars.ts";
import { isObject } from "../schemas/shape.ts";

/** A value as an input sends it. */
export function toText(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}

/** The instant in a value, which a schema may hold as a date or as text. */
export function instantOf(value: unknown): Date | undefined {
  return value instanceof Date ? value : typeof value === "string" ? toDate(value) : undefined;
}

/** What a control shows for a value that was never typed. */
export function initialTexts(
  value: unknown,
  { input, isJson, timeZone }: { input: string; isJson: boolean; timeZone: string },
): string[] {
  if (value === undefined || value === null || input === "file" || input === "password") return [];
  if (isJson) return [JSON.stringify(value, null, 2)];
  const instant = input === "datetime-local" && instantOf(value);
  if (instant) return [toLocalTime(instant, timeZone)];
  if (input === "date" && value instanceof Date) return [toText(value).slice(0, 10)];
  return (Array.isArray(value) ? value : [value]).map(toText);
}

export function memberOf(value: unknown, key: string | number): unknown {
  return isObject(value) ? value[key] : undefined;
}
