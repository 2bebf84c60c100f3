import { fromSortableDecimal, isWideDecimal } from "../../schema/decimal.ts";
import { defaultLiteral } from "../../schema/literals.ts";
import type { ColumnDefault, ColumnSchema, Engine } from "../../schema/table.ts";
import { parseValue } from "../detect/values.ts";
import { CAST, essenceOf } from "./expressions.ts";
import { asCatalogued } from "./spelling.ts";
import { unquote } from "./tokens.ts";

const STRING = { standard: /'(?:[^']|'')*'/.source, mysql: /'(?:[^'\\]|''|\\[^])*'/.source };
const WORD = /[+-]?[\d.]+(?:e[+-]?\d+)?|0x[\da-f]+|true|false/.source;
const literal = (value: string) =>
  new RegExp(`^\\(*(_\\w+|x)?(${value}|${WORD})\\)*(?:${CAST})?\\)*$`, "i");

const literals = {
  // SQLite takes a name for a string here.
  sqlite: literal(`${STRING.standard}|"(?:[^"]|"")*"|(?!current_)[a-z]\\w*`),
  postgres: literal(STRING.standard),
  mysql: literal(STRING.mysql),
};

const CLOCK =
  "now|localtimestamp|curdate|(current|statement|transaction|clock|utc)_(timestamp|date)";
const NOW = new RegExp(
  `^((timezone 'utc' , )?(${CLOCK})( \\d)?( at time zone 'utc')?` +
    "|(date |datetime |strftime '%Y-%m-%d[ T]%H:%M:%[Sf]Z?' , )?'now')$",
  "i",
);

/** Whether the SQL gives the time of the insert, and not a time reckoned from it. */
export function meansNow(engine: Engine, sql: string): boolean {
  return NOW.test(essenceOf(engine, sql));
}

/** The column's default as SQL. A default of null is none. */
export function defaultOf(engine: Engine, live: { default?: string }): string | undefined {
  return live.default && essenceOf(engine, live.default) !== "null" ? live.default : undefined;
}

/** The value of a default that is a literal which the column's field can hold. */
export function literalDefault(
  engine: Engine,
  [column, sql]: [ColumnSchema, string],
): ColumnDefault | undefined {
  const [, prefix = "", token] = literals[engine].exec(sql) ?? [];
  if (token === undefined || column.kind === "other") return undefined;
  let text = unquote(token, engine);
  if (column.kind === "array") return text === "{}" ? { value: "[]" } : undefined;
  const isHex = /^x$/i.test(prefix) || /^(0x|'\\x)/.test(token) && column.kind === "bytes";
  if (isHex !== (column.kind === "bytes")) return undefined;
  if (isHex) text = text.replace(/^[\\0]x/, "");
  // JSON's null would read as the column's, and a long number would be rounded.
  if (column.kind === "json" && /^\s*null\s*$|[\d.]{17}/.test(text)) return undefined;
  if (column.values && !column.values.includes(text)) {
    text = column.values.find((member) => asCatalogued(engine, member) === text) ?? text;
  }
  if (engine === "sqlite" && isWideDecimal(column)) text = fromSortableDecimal(text);
  try {
    const parsed = parseValue(column, text);
    return "value" in parsed ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** A default as a field says it. Whatever Crax would not have written is left to the database. */
export function describeDefault(
  engine: Engine,
  [column, sql]: [ColumnSchema, string],
): Pick<ColumnSchema, "default" | "defaultSql"> {
  const value = literalDefault(engine, [column, sql]);
  if (value) return { default: value };
  if (column.kind !== "date" && column.kind !== "datetime") return { defaultSql: sql };
  const own = defaultLiteral(engine, { ...column, default: { now: true } })!;
  // CURRENT_TIMESTAMP would put its own form of text among SQLite's times of another form.
  const wouldMix = engine === "sqlite" && column.storedAs !== "text" && meansNow(engine, sql);
  return wouldMix || essenceOf(engine, own) === essenceOf(engine, sql)
    ? { default: { now: true } }
    : { defaultSql: sql };
}
