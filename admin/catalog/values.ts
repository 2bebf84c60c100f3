import { Buffer } from "node:buffer";
import type { AdminField } from "./resource.ts";

/** A value as a URL or an option carries it. */
export function valueText(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? "";
  return value instanceof Uint8Array ? Buffer.from(value).toString("hex") : String(value ?? "");
}

/** The reverse of `valueText`: undefined if the field has no such value. */
export function parseValue({ kind, column }: AdminField, text: string): unknown {
  const when = (pattern: RegExp, read: (text: string) => unknown = String) =>
    pattern.test(text) ? read(text) : undefined;
  switch (kind) {
    case "integer":
      return Number.isSafeInteger(Number(text)) ? when(/^-?\d+$/, Number) : undefined;
    case "bigint":
      return when(/^-?\d{1,20}$/, BigInt);
    case "float":
      return text.trim() && Number.isFinite(Number(text)) ? Number(text) : undefined;
    case "decimal":
      return when(/^-?\d{1,99}(?:\.\d{1,99})?$/);
    case "boolean":
      return when(/^(?:true|false)$/, () => text === "true");
    case "date":
      return when(/^\d{4}-\d\d-\d\d$/);
    case "time":
      return when(/^\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?$/);
    case "datetime":
      return new Date(text).toJSON() === text ? new Date(text) : undefined;
    case "bytes":
      return when(/^(?:[\da-f]{2})*$/, () => new Uint8Array(Buffer.from(text, "hex")));
    case "enum":
      return column.values!.includes(text) ? text : undefined;
    case "json":
    case "array":
      return undefined;
    default:
      return text;
  }
}

/** A value as plain JSON data, in the form that `schemaOf` reads. */
export function toWire(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toWire);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value instanceof Date) return value.toJSON();
  return typeof value === "bigint" ? String(value) : value;
}

export function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(toWire(one)) === JSON.stringify(toWire(other));
}

export function without(keys: unknown[], others: unknown[]): unknown[] {
  const texts = new Set(others.map(valueText));
  return keys.filter((key) => !texts.has(valueText(key)));
}
