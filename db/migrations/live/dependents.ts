import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, splitTable } from "../../schema/names.ts";
import type { Engine } from "../../schema/table.ts";
import { tokenize, unquote } from "../inspect/tokens.ts";
import { mentions } from "../plan/expressions.ts";
import { inCatalogue, keysOf, showTable } from "./mysql-text.ts";
import type { Live } from "./originals.ts";
import { relation, usesColumn } from "./postgres-column.ts";
import { readKeys } from "./postgres-keys.ts";

/** What a migration does to a table or a column. MySQL replaces a column to compute its values. */
export interface Upheaval {
  table: string;
  column?: string;
  fate: "dropped" | "renamed" | "retyped" | "replaced";
}

/** Something that the engine would let break or shrink, or would stop at half way. */
export interface Dependent {
  noun: "view" | "trigger" | "index" | "constraint";
  name: string;
}

const tableWords = ["from", "join", "into", "update"];

/** Triggers are kept as text, so that nothing follows a new name into them. */
function triggerUses(
  engine: Engine,
  { body, isOwn, table, column }: Upheaval & { body: string; isOwn: boolean },
): boolean {
  const words = tokenize(body.replace(/--.*/g, ""), engine)
    .map(({ text }) => text[0] === "'" ? text : unquote(text, engine).toLowerCase());
  const namesTable = words.some((word, at) =>
    word === splitTable(table).table.toLowerCase() &&
    tableWords.includes(words[at - (words[at - 1] === "." ? 3 : 1)] ?? "")
  );
  if (column === undefined) return namesTable;
  return words.some((word, at) => {
    const isOfRow = words[at - 1] === "." && ["new", "old"].includes(words[at - 2] ?? "");
    return word === column.toLowerCase() && (isOfRow ? isOwn : namesTable);
  });
}

function triggersAmong(
  engine: Engine,
  { upheaval, rows }: { upheaval: Upheaval; rows: Record<string, unknown>[] },
): Dependent[] {
  const { column, fate } = upheaval;
  return rows.filter(({ body, own, args }) => {
    const isOwn = Boolean(Number(own));
    if (isOwn && column === undefined && fate === "dropped") return false;
    return isOwn && String(args).split("\\000").includes(column!) ||
      triggerUses(engine, { ...upheaval, body: String(body), isOwn });
  }).map(({ name }) => ({ noun: "trigger", name: String(name) }));
}

async function sqlite({ select }: Live, upheaval: Upheaval): Promise<Dependent[]> {
  const { table, column, fate } = upheaval;
  if (fate !== "dropped") return [];
  const own = `tbl_name = ${stringLiteral("sqlite", table)} collate nocase`;
  const rows = await select(
    `select type, name, sql as body, ${own} as own from sqlite_master ` +
      "where type <> 'table' and sql is not null",
  );
  return rows.filter(({ type, body, own }) =>
    column === undefined
      ? !Number(own) && triggerUses("sqlite", { ...upheaval, body: body!, isOwn: false })
      : Number(own) && type === "index" && mentions(body!.slice(body!.indexOf("(")), column)
  ).map(({ type, name }) => ({ noun: type as Dependent["noun"], name: name! }));
}

async function postgres(live: Live, upheaval: Upheaval): Promise<Dependent[]> {
  const { table, column, fate } = upheaval;
  if (fate !== "dropped" && fate !== "renamed") return [];
  const rows = await live.select(
    `select tgname as name, prosrc as body, encode(tgargs, 'escape') as args,
      (tgrelid = ${relation(table)})::int as own
    from pg_trigger join pg_proc on pg_proc.oid = tgfoid where not tgisinternal`,
  );
  const keys = column !== undefined && fate === "dropped"
    ? await readKeys(live, { uses: usesColumn(table, column) })
    : [];
  return [
    ...triggersAmong("postgres", { upheaval, rows }),
    ...keys.filter(({ width }) => width > 1)
      .map(({ name, isIndex }): Dependent => ({ noun: isIndex ? "index" : "constraint", name })),
  ];
}

/** The server writes a view with every name quoted, and every column after its table or alias. */
function viewUses(sql: string, { source, column }: { source: string; column?: string }): boolean {
  const [, ...rests] = sql.split(source);
  if (column === undefined) return rests.length > 0;
  const aliases = rests.map((rest) => /^ (`(?:[^`]|``)*`)/.exec(rest)?.[1] ?? source);
  return aliases.some((alias) => sql.includes(`${alias}.${quoteName("mysql", column)}`));
}

async function mysqlTexts({ select }: Live, upheaval: Upheaval): Promise<Dependent[]> {
  const { schema, table } = splitTable(upheaval.table);
  const home = schema ?? (await select("select database() as name"))[0]!.name!;
  const text = (value: string) => stringLiteral("mysql", value);
  const source = `${quoteName("mysql", home)}.${quoteName("mysql", table)}`;
  const views = await select(
    "select table_name as name, view_definition as body from information_schema.views " +
      `where table_schema in (database(), ${text(home)})`,
  );
  const rows = await select(
    `select trigger_name as name, action_statement as body, event_object_table = ${text(table)} ` +
      `as own from information_schema.triggers where trigger_schema = ${text(home)}`,
  );
  return [
    ...views.filter(({ body }) => viewUses(body!, { source, column: upheaval.column }))
      .map(({ name }): Dependent => ({ noun: "view", name: name! })),
    ...triggersAmong("mysql", { upheaval, rows }),
  ];
}

async function mysql(live: Live, upheaval: Upheaval): Promise<Dependent[]> {
  const { table, column, fate } = upheaval;
  const texts = fate === "dropped" || fate === "renamed" ? await mysqlTexts(live, upheaval) : [];
  if (fate === "renamed" || column === undefined) return texts;
  const referrers = await live.select(
    "select constraint_name as name from information_schema.key_column_usage " +
      `where ${inCatalogue(table, "referenced_")} ` +
      `and referenced_column_name = ${stringLiteral("mysql", column)}`,
  );
  const keys = keysOf(await showTable(live, table)).filter(({ type, name, columns }) =>
    columns.includes(column) && name !== "PRIMARY" &&
    (type === "foreignKey" || fate === "replaced" || fate === "dropped" && columns.length > 1)
  );
  return [
    ...texts,
    ...referrers.map(({ name }): Dependent => ({ noun: "constraint", name: name! })),
    ...keys.map(({ type, name }): Dependent => ({
      noun: type === "index" ? type : "constraint",
      name,
    })),
  ];
}

export const dependentsOf = { sqlite, postgres, mysql };
