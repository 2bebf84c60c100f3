import { SQLITE_TYPE_CHECK } from "../../schema/column-definition.ts";
import { same } from "../files/checksum.ts";
import { emptyTable, groupBy, type LiveTable, type Select, toAction } from "./live.ts";
import { checksIn, closing, nameBefore, type Token, tokenize, unquote } from "./tokens.ts";

type ColumnRow =
  & { name: string; type: string; dflt_value: string | null }
  & Record<"notnull" | "pk" | "hidden", number>;
type IndexRow = { name: string; origin: string; unique: number; partial: number };
type KeyRow =
  & Record<"table" | "from" | "on_delete" | "on_update", string>
  & { id: number; to: string | null };

/** The pragmas do not tell a constraint's name, so it is read from the table's SQL. */
function nameOf(tokens: Token[], [keyword, columns]: [string, string[]]): string {
  const at = tokens.findIndex(({ word }, at) => {
    const open = at + (keyword === "unique" ? 1 : 2);
    if (word !== keyword || tokens[open]?.text !== "(") return false;
    const listed = tokens.slice(open + 1, closing(tokens, open))
      .filter(({ word }) => ![",", "autoincrement", "asc"].includes(word));
    return same(listed.map(({ text }) => unquote(text, "sqlite")), columns);
  });
  return at < 0 ? "" : nameBefore(tokens, at);
}

function primaryKeyOf(rows: readonly ColumnRow[]): string[] {
  return rows.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk).map(({ name }) => name);
}

export async function readSqlite(select: Select, name: string): Promise<LiveTable> {
  const table = emptyTable(name);
  const pragma = <Row>(pragma: string, name: string) =>
    select<Row>(`select * from pragma_${pragma}(:name)`, { name });
  const source = "select sql from sqlite_master where type = 'table' and name = :name";
  const { sql } = (await select<{ sql: string }>(source, { name }))[0]!;
  const tokens = tokenize(sql, "sqlite");
  const has = (phrase: string) =>
    tokens.some((_, at) => phrase.split(" ").every((word, n) => tokens[at + n]?.word === word));
  const features = (...phrases: string[]) => phrases.filter(has).map((text) => text.toUpperCase());
  table.obstacles.push(...features("collate", "on conflict", "create virtual"));
  table.notes.push(...features("deferrable", "without rowid"));
  if (has("create virtual")) return table;

  const rows = await pragma<ColumnRow>("table_xinfo", name);
  const key = primaryKeyOf(rows);
  // Any integer key numbers itself here, but in a table of ours only one marked so is meant to.
  const counts = has("autoincrement") || !(has(SQLITE_TYPE_CHECK) || has("without rowid"));
  for (const row of rows) {
    if (row.hidden) table.obstacles.push(`the generated column "${row.name}"`);
    const type = row.type.toLowerCase();
    table.columns.push({
      name: row.name,
      type,
      nullable: !row.notnull && !row.pk,
      autoIncrement: counts && type === "integer" && same(key, [row.name]),
      default: row.dflt_value ?? undefined,
    });
  }
  const { constraints } = table;
  if (key.length > 0) {
    constraints.push({ type: "primaryKey", name: nameOf(tokens, ["primary", key]), columns: key });
  }
  for (const check of checksIn(sql, "sqlite")) {
    if (check.name !== SQLITE_TYPE_CHECK) constraints.push({ type: "check", ...check });
    const column = /^typeof\("(.*)"\)/.exec(check.sql)?.[1]?.replaceAll('""', '"');
    const wide = table.columns.find(({ name }) => name === column);
    if (wide?.autoIncrement && check.name === SQLITE_TYPE_CHECK) wide.type = "bigint";
  }
  for (const index of (await pragma<IndexRow>("index_list", name)).reverse()) {
    const columns = (await pragma<{ name: string }>("index_info", index.name)).map((c) => c.name);
    if (index.origin === "pk") continue;
    if (index.partial || columns.some((column) => column === null)) {
      table.notes.push(`the special index "${index.name}"`);
      continue;
    }
    const name = index.origin === "u" ? nameOf(tokens, ["unique", columns]) : index.name;
    constraints.push({ type: index.unique ? "unique" : "index", name, columns });
  }
  for (const parts of groupBy(await pragma<KeyRow>("foreign_key_list", name), ({ id }) => id)) {
    const [first] = parts;
    const columns = parts.map(({ from }) => from);
    const targets = first.to === null
      ? primaryKeyOf(await pragma<ColumnRow>("table_xinfo", first.table))
      : parts.map(({ to }) => to!);
    constraints.push({
      type: "foreignKey",
      name: nameOf(tokens, ["foreign", columns]),
      columns,
      references: { table: first.table, columns: targets },
      onDelete: toAction(table, first.on_delete),
      onUpdate: toAction(table, first.on_update),
    });
  }
  return table;
}
