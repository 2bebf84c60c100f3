import type { Engine } from "./table.ts";

/** PostgreSQL's limit, the lowest of the three engines. */
export const MAX_NAME_BYTES = 63;

const encoder = new TextEncoder();

export function byteLength(text: string): number {
  return encoder.encode(text).length;
}

/** Cuts a long name and appends its FNV-1a hash. Databases hold the result: never change it. */
export function shortenName(name: string): string {
  if (byteLength(name) <= MAX_NAME_BYTES) return name;
  let hash = 0x811c9dc5;
  for (const byte of encoder.encode(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  const kept = [...name];
  while (byteLength(kept.join("")) > MAX_NAME_BYTES - 9) kept.pop();
  return `${kept.join("")}_${(hash >>> 0).toString(16).padStart(8, "0")}`;
}

/** A table's own name has no dot, so one can only follow the name of a schema. */
export function splitTable(name: string): { schema?: string; table: string } {
  const dot = name.indexOf(".");
  return dot < 0 ? { table: name } : { schema: name.slice(0, dot), table: name.slice(dot + 1) };
}

export function constraintName(
  table: string,
  columns: readonly string[],
  suffix: "pkey" | "key" | "idx" | "fkey" | "check" | "enum",
): string {
  return shortenName([splitTable(table).table, ...columns, suffix].join("_"));
}

export function quoteName(engine: Engine, name: string): string {
  const mark = engine === "mysql" ? "`" : '"';
  return mark + name.replaceAll(mark, mark + mark) + mark;
}

export function quoteNames(engine: Engine, names: readonly string[]): string {
  return names.map((name) => quoteName(engine, name)).join(", ");
}

export function quoteTable(engine: Engine, name: string): string {
  const { schema, table } = splitTable(name);
  return (schema === undefined ? "" : `${quoteName(engine, schema)}.`) + quoteName(engine, table);
}

/** Users' SQL marks names with double quotes, which MySQL would read as strings. */
export function withIdentifiers(engine: Engine, sql: string): string {
  return engine !== "mysql" ? sql : sql.replace(
    /'(?:[^'\\]|\\.)*'|`[^`]*`|"([^"]*)"/gs,
    (token, column?: string) => column === undefined ? token : quoteName(engine, column),
  );
}
