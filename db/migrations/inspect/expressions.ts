import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { quoteTable, withIdentifiers } from "../../schema/names.ts";
import type { Engine } from "../../schema/table.ts";
import { asCatalogued } from "./spelling.ts";
import { tokenize, unquote } from "./tokens.ts";

const NAME = /(?:"(?:[^"]|"")*"|\w+)/.source;
const SIZE = /(?:\([\d,]+\))?/.source;

/** A cast as PostgreSQL prints it. */
export const CAST = `::${NAME}(?:\\.${NAME})?(?: varying| precision)?${SIZE}` +
  "(?: with(?:out)? time zone)?(?:\\[\\])*";

/** The words of an expression without what engines add to it: brackets, casts, quotes and case. */
export function essenceOf(engine: Engine, sql: string): string {
  const added = new RegExp(`('(?:[^']|'')*')|${CAST}|\\b_(?:utf8\\w*|latin1|ascii)(?=')`, "gi");
  return tokenize(sql.replace(added, "$1"), engine)
    .filter(({ text }) => text !== "(" && text !== ")")
    .map(({ text, word }) =>
      text[0] === "'" ? `'${asCatalogued(engine, unquote(text, engine))}'` : unquote(word, engine)
    ).join(" ");
}

/** The expression as the server would store it. Explaining a query runs nothing, and writes nothing. */
async function restated(connection: DedicatedConnection, [table, sql]: [string, string]) {
  const { engine } = connection;
  const from = `${engine === "postgres" ? "only " : ""}${quoteTable(engine, table)}`;
  const query = `select ${withIdentifiers(engine, sql)} from ${from}`;
  if (engine === "postgres") {
    const { rows } = await connection.query(`explain (verbose, costs off) ${query}`);
    return rows.map((row) => String(row["QUERY PLAN"])).find((line) => line.includes("Output: "))!;
  }
  await connection.script(`explain /*M! extended */ ${query}`);
  const { rows } = await connection.query("show warnings");
  return String(rows.find(({ Code }) => Number(Code) === 1003)!.Message)
    .replace(/ AS `(?:[^`]|``)*`/g, "");
}

/**
 * Whether two lists of expressions on a table are known to differ. PostgreSQL and MySQL rewrite what
 * they store, so the server is asked to rewrite both. Where it cannot, they pass as the same.
 */
export async function expressionsDiffer(
  connection: DedicatedConnection,
  { table, pair }: { table: string; pair: [string, string] },
): Promise<boolean> {
  const { engine } = connection;
  const differ = ([a, b]: string[]) => essenceOf(engine, a!) !== essenceOf(engine, b!);
  if (!differ(pair)) return false;
  if (engine === "sqlite") return true;
  try {
    const [a, b] = pair;
    return differ([await restated(connection, [table, a]), await restated(connection, [table, b])]);
  } catch {
    return false;
  }
}
