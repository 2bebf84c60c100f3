import { Buffer } from "node:buffer";
import type { ColumnType } from "@crax/db";
import type { Visit } from "../access/visit.ts";
import { guardFormula } from "./formulas.ts";
import { zonedText } from "./zones.ts";

export interface Style {
  timeZone: string;
  /** Where spreadsheets expect semicolons, they expect decimal commas too. */
  separator: string;
}

export function styleOf({ site }: Visit): Style {
  return { timeZone: site.timeZone, separator: site.csv.separator };
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}

function arrayItem(item: unknown): unknown {
  if (item instanceof Uint8Array) return base64(item);
  return typeof item === "bigint" ? String(item) : item;
}

/** A stored value as text. */
export function valueText({ kind }: ColumnType, value: unknown, style: Style): string {
  if (value === null) return "";
  if (kind === "json") return JSON.stringify(value);
  if (Array.isArray(value)) return JSON.stringify(value.map(arrayItem));
  if (value instanceof Date) return zonedText(value, style.timeZone);
  if (value instanceof Uint8Array) return base64(value);
  const hasComma = style.separator === ";" && (kind === "decimal" || kind === "float");
  return hasComma ? String(value).replace(".", ",") : String(value);
}

/** A stored value as an export has it. Null stays null, to be written without quotes. */
export function writeCell(column: ColumnType, value: unknown, style: Style): string | null {
  return value === null ? null : guardFormula(valueText(column, value, style));
}
