import type { Engine, IndexSchema } from "../../schema/table.ts";
import { closing, itemsAt, textAt, textOf, tokenize, unquote } from "./tokens.ts";

/**
 * Reads a CREATE INDEX statement on a table with these columns. `rest` is what no model can say,
 * such as INCLUDE.
 */
export function readCreateIndex(
  sql: string,
  { engine, columns }: { engine: Engine; columns: readonly string[] },
): Omit<IndexSchema, "name"> & { rest: string } {
  const tokens = tokenize(sql, engine);
  const open = tokens.findIndex(({ text }) => text === "(");
  const named = itemsAt(tokens, open).map(([first, ...more]) => {
    if (more.some(({ word }) => word !== "asc")) return undefined;
    const name = unquote(first!.text, engine);
    return columns.find((column) => column === name) ??
      columns.find((column) => column.toLowerCase() === name.toLowerCase());
  });
  const isPlain = !named.includes(undefined) && new Set(named).size === named.length;
  const after = tokens.slice(closing(tokens, open) + 1);
  const where = after.findIndex(({ word }) => word === "where");
  const using = tokens[open - 2]!.word === "using" ? tokens[open - 1]!.word : "btree";
  return {
    columns: isPlain ? named as string[] : [],
    ...tokens[1]!.word === "unique" && { unique: true },
    ...where >= 0 && { where: textOf(sql, after.slice(where + 1)) },
    ...!isPlain && { expression: textAt(sql, [tokens, open]) },
    ...using !== "btree" && { using },
    rest: textOf(sql, where < 0 ? after : after.slice(0, where)),
  };
}
