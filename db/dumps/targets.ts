import type { DedicatedConnection } from "../connections/dedicated.ts";
import { readTables, tableNames } from "../migrations/inspect/tables.ts";
import { fillsItself, foreignKeysOf } from "../migrations/plan/table.ts";
import { quoteName, quoteTable } from "../schema/names.ts";
import type { ColumnSchema, TableSchema } from "../schema/table.ts";
import { type DumpedTable, failLoad } from "./format.ts";

const SAME_MIGRATIONS = "(a dump loads into the models that it was made with)";

/** The model's column for each of the dump's. */
export function matchColumns({ table, columns }: DumpedTable, schema: TableSchema): ColumnSchema[] {
  const matched = columns.map(({ name, kind }) => {
    const column = schema.columns.find((each) => each.name === name && !each.generated);
    if (column?.kind === kind) return column;
    const state = column ? `is ${column.kind} in the model` : "is not in the model";
    failLoad(`its ${kind} column "${table}.${name}" ${state} ${SAME_MIGRATIONS}`);
  });
  const lacking = schema.columns.find((column) =>
    !matched.includes(column) && !column.nullable && !fillsItself(column)
  );
  if (lacking) failLoad(`it lacks the column "${table}.${lacking.name}" ${SAME_MIGRATIONS}`);
  return matched;
}

async function hasRows(connection: DedicatedConnection, table: string, where = "") {
  const sql = `select 1 as found from ${quoteTable(connection.engine, table)}${where} limit 1`;
  return (await connection.query(sql)).rows.length > 0;
}

/** Those of the tables that have rows. All must exist. */
export async function occupied(
  connection: DedicatedConnection,
  names: readonly string[],
): Promise<string[]> {
  const existing = await tableNames(connection, names);
  const found = [];
  for (const name of names) {
    if (!existing.includes(name)) {
      failLoad(`the database has no table "${name}" (run migrate first)`);
    }
    if (await hasRows(connection, name)) found.push(name);
  }
  return found;
}

/** Emptying a table would delete or orphan the rows that refer to it from outside the dump. */
export async function refuseOutsiders(
  connection: DedicatedConnection,
  names: readonly string[],
): Promise<void> {
  for (const table of (await readTables(connection)).values()) {
    if (names.includes(table.name)) continue;
    for (const { columns, references } of foreignKeysOf(table)) {
      const where = ` where ${quoteName(connection.engine, columns[0]!)} is not null`;
      if (names.includes(references.table) && await hasRows(connection, table.name, where)) {
        failLoad(`"${table.name}" is not in it, and has rows that refer to "${references.table}"`);
      }
    }
  }
}
