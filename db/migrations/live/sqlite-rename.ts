import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteNames } from "../../schema/names.ts";
import { same } from "../files/checksum.ts";
import { tokenize, unquote } from "../inspect/tokens.ts";
import type { Place } from "../plan/trail.ts";
import type { Live } from "./originals.ts";
import { liveCopySql } from "./sqlite-copy.ts";
import { type SchemaObject, SqliteTable } from "./sqlite-table.ts";

// SQLite carries a new name into every statement that has the old one. That changes their quotes,
// and the names of the columns that a view gives.

const engine = "sqlite";
const quote = (name: string) => quoteName(engine, name);

type Statement = SchemaObject & { owner: string; columns?: string[] };

function statementsOf({ select }: Live): Promise<Statement[]> {
  return select(
    "select type, name, sql, tbl_name as owner from sqlite_master where sql is not null order by rowid",
  );
}

function columnsOf({ select }: Live, name: string) {
  return select<{ name: string; pk: number; hidden: number }>(
    `select name, pk, hidden from pragma_table_xinfo(${stringLiteral(engine, name)})`,
  );
}

/** A statement's words without their quotes. A view's start at its query. */
function wordsOf({ type, sql }: SchemaObject): string[] {
  const tokens = tokenize(sql, engine);
  const start = type === "view" ? tokens.findIndex(({ word }) => word === "as") : 0;
  return tokens.slice(start).map(({ text }) => unquote(text, engine).toLowerCase());
}

/** Before a rename: keeps the statements that have the old name. */
export async function keepSpellings(live: Live, old: Place): Promise<undefined> {
  const word = (old.column ?? old.table).toLowerCase();
  const statements = (await statementsOf(live)).filter((one) => wordsOf(one).includes(word));
  for (const view of statements.filter(({ type }) => type === "view")) {
    view.columns = (await columnsOf(live, view.name)).map(({ name }) => name);
  }
  live.originals.keep(["spellings", old], statements);
}

/** The view with a list of its old columns, unless it has them still or takes whatever there is. */
async function withOldColumns(live: Live, [view, old]: [Statement, Statement | undefined]) {
  if (!old?.columns) return view.sql;
  const tokens = tokenize(view.sql, engine);
  const hasStar = tokens.some(({ text }, at) =>
    text === "*" && ["select", "distinct", ".", ","].includes(tokens[at - 1]!.word)
  );
  const columns = (await columnsOf(live, view.name)).map(({ name }) => name);
  if (hasStar || same(columns, old.columns)) return view.sql;
  const { at } = tokens.find(({ word }) => word === "as")!;
  return `${view.sql.slice(0, at)}(${quoteNames(engine, old.columns)}) ${view.sql.slice(at)}`;
}

async function copyAs(live: Live, [table, create]: [Statement, string]): Promise<string[]> {
  const columns = await columnsOf(live, table.name);
  const key = columns.filter(({ pk }) => pk).map(({ name }) => name);
  const values = [
    ...columns.filter(({ hidden }) => !hidden).map(({ name }) => name),
    ...new SqliteTable([table], live.originals).hasHiddenRowid(key) ? ["_rowid_"] : [],
  ].map((name): [string, string] => [name, quote(name)]);
  const copy = { table: table.name, old: table.sql, create, values, keepsCount: true, objects: [] };
  return liveCopySql(live, copy);
}

/** After a rename: gives views their columns back, and where it undoes one, statements their text. */
export async function respellSql(live: Live, { old, now }: Record<"old" | "now", Place>) {
  const recall = (place: Place, { type, name }: Statement) =>
    live.originals.recall<Statement[]>(["spellings", place])
      ?.find((kept) => kept.type === type && kept.name === name);
  const statements = await statementsOf(live);
  const wanted = new Map<Statement, string>();
  for (const one of statements) {
    const original = recall(now, one);
    const isRestored = original && same(wordsOf(original), wordsOf(one));
    const sql = isRestored ? original.sql : await withOldColumns(live, [one, recall(old, one)]);
    if (sql !== one.sql) wanted.set(one, sql);
  }
  const remade = [...wanted.keys()].filter(({ type }) => type === "table" || type === "view");
  const goesAlong = (one: Statement) =>
    remade.some(({ name }) => name.toLowerCase() === one.owner.toLowerCase());
  const script = [];
  for (const one of remade) {
    const sql = wanted.get(one)!;
    script.push(
      ...one.type === "table"
        ? await copyAs(live, [one, sql])
        : [`drop view ${quote(one.name)}`, sql],
    );
  }
  for (const one of statements.filter(({ type }) => type === "index" || type === "trigger")) {
    if (!wanted.has(one) && !goesAlong(one)) continue;
    script.push(`drop ${one.type} if exists ${quote(one.name)}`, wanted.get(one) ?? one.sql);
  }
  return script;
}
