import type { DedicatedConnection } from "../connections/dedicated.ts";
import { COUNTER } from "../queries/sequence.ts";
import { quoteName, quoteTable } from "../schema/names.ts";
import type { TableSchema } from "../schema/table.ts";

async function firstRow(connection: DedicatedConnection, sql: string, values: unknown[] = []) {
  return (await connection.query(sql, values)).rows[0];
}

/** SQLite makes this table with the first one that counts. */
function hasSequences(connection: DedicatedConnection) {
  return firstRow(connection, "select 1 from sqlite_master where name = 'sqlite_sequence'");
}

/** The highest key that the database has handed out for the table, if it keeps count. */
export async function readCounter(
  connection: DedicatedConnection,
  { name, columns }: TableSchema,
): Promise<bigint | undefined> {
  const { engine } = connection;
  const key = columns.find(({ autoIncrement }) => autoIncrement);
  if (!key) return undefined;
  const table = quoteTable(engine, name);
  if (engine === "mysql") {
    // MySQL 8 may answer from information_schema with yesterday's number.
    const { "Create Table": text } = (await firstRow(connection, `show create table ${table}`))!;
    const next = /^\) ENGINE=\w+ AUTO_INCREMENT=(\d+)/m.exec(String(text))?.[1];
    return next ? BigInt(next) - 1n : undefined;
  }
  const row = engine === "postgres"
    ? await firstRow(connection, `select pg_sequence_last_value(${COUNTER}) as seq`, [
      table,
      key.name,
    ])
    : await hasSequences(connection) &&
      await firstRow(connection, "select seq from sqlite_sequence where name = ?", [name]);
  return row && row.seq !== null ? BigInt(row.seq as number) : undefined;
}

/** Makes the database count on from `counter` and from the table's keys. It never counts back. */
export async function raiseCounter(
  connection: DedicatedConnection,
  schema: TableSchema,
  counter = 0n,
): Promise<void> {
  const { engine } = connection;
  const key = schema.columns.find(({ autoIncrement }) => autoIncrement);
  if (!key) return;
  const table = quoteTable(engine, schema.name);
  const highest = `select max(${quoteName(engine, key.name)}) as top from ${table}`;
  const top = BigInt((await firstRow(connection, highest))!.top as number ?? 0);
  const wanted = top > counter ? top : counter;
  if (wanted <= (await readCounter(connection, schema) ?? 0n)) return;
  if (engine === "mysql") {
    await connection.script(`alter table ${table} auto_increment = ${wanted + 1n}`);
  } else if (engine === "postgres") {
    await connection.query(`select setval(${COUNTER}, ${wanted})`, [table, key.name]);
  } else if (await hasSequences(connection)) {
    await connection.query("delete from sqlite_sequence where name = ?", [schema.name]);
    await connection.query("insert into sqlite_sequence values (?, ?)", [schema.name, wanted]);
  }
}
