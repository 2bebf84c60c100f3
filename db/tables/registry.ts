import type { TableSchema } from "../schema/table.ts";
import type { TableInfo } from "./table-info.ts";

const tables = new Map<string, () => TableInfo>();

/** Records a model's table, for errors and builders that know it only by name. */
export function registerTable(
  database: string,
  name: string,
  info: () => TableInfo,
): void {
  tables.set(`${database}\0${name}`, info);
}

export function findTable(
  database: string,
  name: string,
): TableInfo | undefined {
  return tables.get(`${database}\0${name}`)?.();
}

/** The tables with that name in any database, or all tables. */
export function* findTables(name?: string): Generator<TableSchema> {
  for (const [key, info] of tables) {
    if (name !== undefined && !key.endsWith(`\0${name}`)) continue;
    let table;
    try {
      table = info().schema;
    } catch {
      continue; // A faulty model reports itself when it is used, and must not hide this error.
    }
    yield table;
  }
}
