import { isNativeEnum } from "../schema/column-types.ts";
import { quoteName } from "../schema/names.ts";
import type { Comparer, Site } from "./site.ts";
import { NO_ROW } from "./site.ts";

/** MySQL's text as UTF-8 that compares by code point, whatever its character set. */
export function byCodePoint(sql: string): string {
  return `convert(${sql} using utf8mb4) collate utf8mb4_bin`;
}

/** MySQL's text as bytes, which tell apart even what differs only in trailing spaces. */
export function exactText(sql: string): string {
  return `cast(convert(${sql} using utf8mb4) as binary)`;
}

export const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

/**
 * A parameter that can use the column's index. MySQL fails if it has to convert one to a character
 * set that lacks a character, unless it is told which of the two sides to convert.
 */
function mysqlOperand(site: Site, text: string, needsOwnCollation: boolean | undefined): string {
  const bound = site.bind(text);
  if (isAscii(text)) return bound;
  const collation = site.field.collation?.mysql;
  if (collation === undefined) return needsOwnCollation ? bound : `${bound} collate utf8mb4_bin`;
  const set = quoteName("mysql", collation.split("_")[0]!);
  return `convert(${bound} using ${set}) collate ${quoteName("mysql", collation)}`;
}

function mysqlEquality(site: Site, values: readonly unknown[]): string {
  const test = (left: string, operand: (text: string) => string) =>
    values.length === 1
      ? `${left} = ${operand(values[0] as string)}`
      : `${left} in (${(values as string[]).map(operand).join(", ")})`;
  const indexed = test(site.left, (text) => mysqlOperand(site, text, site.byCollation));
  return site.byCollation ? indexed : `(${indexed} and ${test(exactText(site.left), site.bind)})`;
}

export const mysqlText: Comparer = {
  one(site, operator, value) {
    const { field, left } = site;
    if (operator === "=") return mysqlEquality(site, [value]);
    // MySQL sorts its enums by position and would compare them as text.
    return isNativeEnum("mysql", field)
      ? `${left} + 0 ${operator} ${field.values!.indexOf(value as string) + 1}`
      : `${left} ${operator} ${mysqlOperand(site, value as string, true)}`;
  },
  many: mysqlEquality,
};

export const TEXT_OPERATORS = ["contains", "startsWith", "endsWith"] as const;
export type TextOperator = typeof TEXT_OPERATORS[number];

/** A pattern of GLOB that matches only this text. */
export function escapeGlob(text: string): string {
  return text.replace(/[*?[]/g, "[$&]");
}

// SQLite's LIKE ignores case, and the pragma against that would change the file's own views.
function sqliteSearch({ left, bind }: Site, operator: TextOperator, text: string): string {
  if (operator === "contains" || !text) return `instr(${left}, ${bind(text)}) > 0`;
  const letters = [...text];
  if (operator === "endsWith") return `substr(${left}, ${bind(-letters.length)}) = ${bind(text)}`;
  // GLOB can use an index, and takes no long pattern.
  const start = `${left} glob ${bind(`${escapeGlob(letters.slice(0, 1000).join(""))}*`)}`;
  return letters.length > 1000 ? `(${start} and instr(${left}, ${bind(text)}) = 1)` : start;
}

export function likePattern(operator: TextOperator, text: string): string {
  return (operator === "startsWith" ? "" : "%") + text.replace(/[!%_]/g, "!$&") +
    (operator === "endsWith" ? "" : "%");
}

function postgresSearch({ field, left, bind }: Site, operator: TextOperator, text: string): string {
  const column = isNativeEnum("postgres", field) ? `${left}::text` : left;
  const pattern = `${bind(likePattern(operator, text))} escape '!'`;
  // LIKE refuses a collation that ignores case or accents.
  const isPlain = (field.collation?.postgres ?? "default") === "default";
  return `${column}${isPlain ? "" : ' collate "C"'} like ${pattern}`;
}

function mysqlSearch(site: Site, operator: TextOperator, text: string): string {
  const pattern = likePattern(operator, text);
  const column = byCodePoint(site.left);
  const indexed = operator === "startsWith"
    ? `${site.left} like ${mysqlOperand(site, pattern, false)} escape '!' and `
    : "";
  return `(${indexed}${column} like ${site.bind(pattern)} escape '!')`;
}

const searches = { sqlite: sqliteSearch, postgres: postgresSearch, mysql: mysqlSearch };

export function search(site: Site, operator: TextOperator, text: string): string {
  if (text.includes("\0") || !text.isWellFormed()) return NO_ROW;
  return searches[site.engine](site, operator, text);
}
