import { lowercase, lowercaseSql } from "../schema/lowercase.ts";
import type { Engine } from "../schema/table.ts";
import { NO_ROW, type Site } from "./site.ts";
import { exactText, isAscii, likePattern, search, type TextOperator } from "./text.ts";

/** Each operator that ignores case, with the search that it stands for. */
export const CASELESS_OPERATORS: ReadonlyMap<string, TextOperator | "="> = new Map(
  [
    ["iequals", "="],
    ["icontains", "contains"],
    ["istartsWith", "startsWith"],
    ["iendsWith", "endsWith"],
  ] as const,
);

function lowered({ engine, left }: Site): string {
  const sql = lowercaseSql(engine, left);
  if (engine !== "sqlite") return sql;
  // A call into JavaScript costs more than this test for ASCII.
  return `iif(length(${left}) = length(cast(${left} as blob)), lower(${left}), ${sql})`;
}

/** Compares in lower case. `isLowered` says that the column is so already, and its index can serve. */
export function searchCaseless(
  site: Site,
  { operator, text, isLowered }: { operator: TextOperator | "="; text: string; isLowered: boolean },
): string {
  if (text.includes("\0") || !text.isWellFormed()) return NO_ROW;
  const { engine, bind } = site;
  const left = isLowered ? site.left : lowered(site);
  if (engine === "sqlite") {
    if (operator === "=") return `${left} = ${bind(lowercase(text))}`;
    return search({ ...site, left }, operator, lowercase(text));
  }
  // The server lowers both sides, since it may know fewer letters than JavaScript does.
  const operand = (value: string) => lowercaseSql(engine, bind(value));
  if (operator === "=") {
    const equal = `${left} = ${operand(text)}`;
    if (engine === "postgres") return equal;
    return `(${equal} and ${exactText(left)} = ${exactText(operand(text))})`;
  }
  const pattern = likePattern(operator, text);
  if (engine === "postgres" && operator === "contains" && isAscii(text)) {
    // A trigram index serves this form.
    return `${site.left}::text collate "default" ilike ${bind(pattern)} escape '!'`;
  }
  return `${left} like ${operand(pattern)} escape '!'`;
}

/** Text as something that sorts as in a dictionary. It may repeat `sql`. */
export function alphabeticalSql(engine: Engine, sql: string): string {
  if (engine === "sqlite") return `crax_alphabetical(${sql})`;
  const lower = lowercaseSql(engine, sql);
  if (engine === "postgres") return `(${lower} collate "und-x-icu")`;
  // The collation alone would tie "e" with "é".
  return `concat(weight_string(${lower} collate utf8mb4_unicode_520_ci), x'0000', cast(${lower} as binary))`;
}
