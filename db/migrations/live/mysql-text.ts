import { columnClauses } from "../../schema/column-definition.ts";
import { isNativeEnum } from "../../schema/column-types.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteTable, splitTable } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import { closing, tokenize, unquote } from "../inspect/tokens.ts";
import type { Live } from "./originals.ts";
import {
  clausesOf,
  columnNameOf,
  type ColumnText,
  joinColumnText,
  splitTableText,
  type TableText,
  withClauses,
} from "./table-text.ts";

const engine = "mysql";

/** The condition for a table's rows in information_schema. */
export function inCatalogue(name: string, prefix = ""): string {
  const { schema, table } = splitTable(name);
  const home = schema === undefined ? "database()" : stringLiteral(engine, schema);
  return `${prefix}table_schema = ${home} and ${prefix}table_name = ${
    stringLiteral(engine, table)
  }`;
}

export async function showTable({ select }: Live, name: string): Promise<TableText> {
  const [row] = await select(`show create table ${quoteTable(engine, name)}`);
  return splitTableText(engine, row!["Create Table"]!);
}

/** A key, index or check among a table's items. */
export interface KeyText {
  type: "index" | "foreignKey" | "check";
  name: string;
  columns: string[];
  text: string;
}

export function keysOf({ items }: TableText): KeyText[] {
  return items.filter((item) => columnNameOf(engine, item) === undefined).map((item) => {
    const tokens = tokenize(item, engine);
    const open = tokens.findIndex(({ text }) => text === "(");
    const names = (from: number, to: number) =>
      tokens.slice(from, to).filter(({ text }) => text[0] === "`").map((t) =>
        unquote(t.text, engine)
      );
    const word = tokens[0]!.word === "constraint" && tokens[2]!.word;
    return {
      type: word === "foreign" ? "foreignKey" : word === "check" ? "check" : "index",
      name: names(0, open)[0] ?? "PRIMARY",
      columns: [...new Set(names(open, closing(tokens, open)))],
      text: item.trim(),
    };
  });
}

/** The indexes of the same sort that are listed after the one of that name. */
export function followersOf(keys: readonly KeyText[], name: string): string[] {
  const indexes = keys.filter(({ type }) => type === "index");
  const at = indexes.findIndex((index) => index.name === name);
  const sort = ({ text }: KeyText) => text.split(" ")[0];
  return at < 0
    ? []
    : indexes.slice(at + 1).filter((index) => sort(index) === sort(indexes[at]!)).map(({ name }) =>
      name
    );
}

/** SHOW CREATE TABLE mangles bytes and the characters beyond U+FFFF, which a description has whole. */
export function withDescribedValues(
  text: ColumnText,
  column: ColumnSchema | undefined,
): ColumnText {
  const clauses = text.clauses.filter((clause) => !/^ DEFAULT NULL$/i.test(clause.text));
  if (!column) return { ...text, clauses };
  const described = columnClauses(engine, column);
  const isMangled = (sql: string) => /[\u{10000}-\u{10ffff}]|^default \(?x'/u.test(sql);
  return withClauses({ ...text, clauses }, {
    ...isMangled(described.default) && { default: described.default },
    ...isNativeEnum(engine, column) && isMangled(described.type) && { type: described.type },
  });
}

export function written(column: ColumnText): string {
  const { type = "", required, generated } = clausesOf(column);
  // On some servers a TIMESTAMP is required unless it says otherwise.
  const saysNull = /^timestamp/i.test(type) && !required && !generated;
  return joinColumnText(withClauses(column, saysNull ? { required: "null" } : {})).trim();
}
