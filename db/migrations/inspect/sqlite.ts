import { SQLITE_TYPE_CHECK } from "../../schema/column-definition.ts";
import { quoteName } from "../../schema/names.ts";
import type { ForeignKeyAction } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { readCreateIndex } from "./create-index.ts";
import { type Catalogue, groupBy, type LiveColumn, type Select } from "./live.ts";
import { type Clauses, readClauses } from "./sqlite-clauses.ts";
import { checksIn } from "./tokens.ts";

const RELATIONS = `select name, type from pragma_table_list
  where schema = 'main' and name not glob 'sqlite_*'`;

const INDEXES = `select list.name, origin, sql from pragma_index_list(:table) as list
  left join sqlite_master on type = 'index' and sqlite_master.name = list.name order by seq desc`;

const apart: Record<string, string> = {
  view: "a view",
  virtual: "a virtual table",
  shadow: "a part of a virtual table",
};

type ColumnRow =
  & { name: string; type: string; dflt_value: string | null }
  & Record<"notnull" | "pk" | "hidden", number>;
type IndexRow = Record<"name" | "origin" | "sql", string>;
type KeyRow =
  & Record<"table" | "from" | "on_delete" | "on_update", string>
  & { id: number; to: string | null };

function pragma<Row>(select: Select, [name, subject]: [string, string]): Promise<Row[]> {
  return select<Row>(`select * from pragma_${name}(:subject)`, { subject });
}

function primaryKeyOf(rows: readonly ColumnRow[]): string[] {
  return rows.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk).map(({ name }) => name);
}

/** Takes the clause out of the list, since two keys may be on the same columns. */
function takeClause({ keys }: Clauses, [keyword, columns]: [string, string[]]) {
  const folded = columns.map((name) => name.toLowerCase());
  const at = keys.findIndex((key) => key.keyword === keyword && same(key.columns, folded));
  return at < 0 ? { name: "", deferrable: undefined } : keys.splice(at, 1)[0]!;
}

async function readForeignKeys(select: Select, [table, clauses]: [string, Clauses]) {
  const keys: MigrationConstraint[] = [];
  const rows = await pragma<KeyRow>(select, ["foreign_key_list", table]);
  // The pragma gives the last key first, and its target as the statement spelled it.
  for (const parts of groupBy(rows, ({ id }) => id).reverse()) {
    const [first] = parts;
    const columns = parts.map(({ from }) => from);
    const [target] = await pragma<{ name: string }>(select, ["table_list", first.table]);
    const targets = await pragma<ColumnRow>(select, ["table_xinfo", first.table]);
    const spelled = ({ to }: KeyRow) =>
      targets.find(({ name }) => name.toLowerCase() === to!.toLowerCase())?.name ?? to!;
    const { name, deferrable } = takeClause(clauses, ["foreign", columns]);
    keys.push({
      type: "foreignKey",
      name,
      columns,
      references: {
        table: target?.name ?? first.table,
        columns: first.to === null ? primaryKeyOf(targets) : parts.map(spelled),
      },
      onDelete: first.on_delete.toLowerCase() as ForeignKeyAction,
      onUpdate: first.on_update.toLowerCase() as ForeignKeyAction,
      ...deferrable && { deferrable },
    });
  }
  return keys;
}

function toColumn({ name, type, notnull, pk, dflt_value }: ColumnRow): LiveColumn {
  const nullable = !notnull && !pk;
  return { name, type, nullable, autoIncrement: false, default: dflt_value ?? undefined };
}

export const sqlite: Catalogue = {
  async list(select, schema) {
    const rows = schema ? [] : await select<Record<"name" | "type", string>>(RELATIONS);
    return rows.map(({ name, type }) => (
      { table: name, standsApart: apart[type], isPart: type === "shadow" }
    ));
  },
  ownSchema: () => Promise.resolve(undefined),
  otherSchemas: () => Promise.resolve([]),
  foldsCase: () => Promise.resolve(true),
  async read(select, { table, standsApart }) {
    // A hidden column of a virtual table is an argument to it.
    const rows = (await pragma<ColumnRow>(select, ["table_xinfo", table]))
      .filter(({ hidden }) => hidden !== 1);
    if (standsApart) return { columns: rows.map(toColumn), constraints: [], notes: [] };

    const source = "select sql from sqlite_master where type = 'table' and name = :table";
    const { sql } = (await select<{ sql: string }>(source, { table }))[0]!;
    const clauses = readClauses(sql);
    const checks = checksIn(sql, "sqlite");
    const typeChecks = checks.filter(({ name }) => name === SQLITE_TYPE_CHECK);
    const indexes = await select<IndexRow>(INDEXES, { table });
    const key = primaryKeyOf(rows);
    const hasRowidKey = !indexes.some(({ origin }) => origin === "pk");
    const columns = rows.map((row) => {
      const check = typeChecks.find(({ sql }) => sql.includes(quoteName("sqlite", row.name)));
      const own = clauses.columns.get(row.name.toLowerCase());
      const column = { ...toColumn(row), ...own, hasTypeCheck: check !== undefined };
      if (!hasRowidKey || !same(key, [row.name])) return column;
      // The rowid always numbers itself, but in a table of ours only one marked so is meant to.
      const autoIncrement = !check || /\bautoincrement\b/i.test(sql);
      const type = autoIncrement && check?.sql.startsWith("typeof") ? "bigint" : column.type;
      return { ...column, type, isRowid: true, autoIncrement, default: undefined };
    });

    const constraints: MigrationConstraint[] = checks.filter((c) => !typeChecks.includes(c))
      .map((check) => ({ type: "check", ...check }));
    if (key.length > 0) {
      const { name } = takeClause(clauses, ["primary", key]);
      constraints.unshift({ type: "primaryKey", name, columns: key });
    }
    const names = rows.map(({ name }) => name);
    for (const { name, origin, sql } of indexes) {
      if (origin === "c") {
        const { rest: _, ...index } = readCreateIndex(sql, { engine: "sqlite", columns: names });
        constraints.push({ type: "index", name, ...index });
      } else if (origin === "u") {
        const columns = (await pragma<ColumnRow>(select, ["index_info", name])).map((c) => c.name);
        const clause = takeClause(clauses, ["unique", columns]);
        constraints.push({ type: "unique", name: clause.name, columns });
      }
    }
    constraints.push(...await readForeignKeys(select, [table, clauses]));
    const [listed] = await pragma<{ strict: number }>(select, ["table_list", table]);
    return { columns, constraints, notes: [], isStrict: listed!.strict > 0 };
  },
};
