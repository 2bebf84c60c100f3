import { quoteName } from "./names.ts";
import type { Engine } from "./table.ts";

// Databases hold what these give, in generated columns: never change it. The engines disagree only
// on the Turkish dotted "İ" and the Greek final "ς", so those two are spelled out.

export function lowercase(text: string): string {
  return text.replaceAll("İ", "i").toLowerCase().replaceAll("ς", "σ");
}

/** The same in SQL, as text that compares by code point. */
export function lowercaseSql(engine: Engine, sql: string): string {
  if (engine === "sqlite") return `crax_lower(${sql})`;
  if (engine === "postgres") {
    return `(translate(lower(translate(${sql}::text, 'İ', 'i') collate "und-x-icu"), 'ς', 'σ') collate "C")`;
  }
  return `replace(lower(convert(${sql} using utf8mb4) collate utf8mb4_unicode_520_ci) collate utf8mb4_bin, 'ς', 'σ')`;
}

/**
 * A program cannot write to a SQLite table whose definition calls a function that it lacks. So the
 * column calls SQLite's `likelihood`, which gives its first argument, with this mark as the second.
 * Crax's connections then lower every letter, and other programs those of ASCII.
 */
export const LOWERCASE_MARK = 0.271828;

/** The SQL of a generated column that holds another in lower case. */
export function storedLowercaseSql(column: string): Record<Engine, string> {
  const name = quoteName("postgres", column);
  return {
    sqlite: `lower(likelihood(${name}, ${LOWERCASE_MARK}))`,
    postgres: lowercaseSql("postgres", name),
    mysql: lowercaseSql("mysql", name),
  };
}
