import type { DedicatedConnection } from "../../connections/dedicated.ts";
import type { LiveTable } from "./live.ts";
import { readMysql } from "./mysql.ts";
import { readPostgres } from "./postgres.ts";
import { readSqlite } from "./sqlite.ts";

const queries = {
  sqlite: "select name from sqlite_master where type = 'table' and name not glob 'sqlite_*'",
  postgres: "select relname as name from pg_class where relkind in ('r', 'p') " +
    "and not relispartition and relnamespace = to_regnamespace(quote_ident(current_schema()))",
  mysql: "select table_name as name from information_schema.tables " +
    "where table_schema = database() and table_type = 'BASE TABLE'",
};

export async function tableNames(connection: DedicatedConnection): Promise<string[]> {
  const { rows } = await connection.query(queries[connection.engine]);
  return rows.map(({ name }) => String(name)).sort();
}

const readers = { sqlite: readSqlite, postgres: readPostgres, mysql: readMysql };

/** Reads all tables, or those of `only` that exist. */
export async function readTables(
  connection: DedicatedConnection,
  only?: readonly string[],
): Promise<Map<string, LiveTable>> {
  const select = async <Row>(sql: string, values = {}) =>
    (await connection.query(sql, values)).rows as Row[];
  const tables = new Map<string, LiveTable>();
  for (const name of await tableNames(connection)) {
    if (!only || only.includes(name)) {
      tables.set(name, await readers[connection.engine](select, name));
    }
  }
  return tables;
}
