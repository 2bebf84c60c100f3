import { currentTarget } from "../connections/scope.ts";
import { DatabaseError } from "../errors.ts";
import { checkObject } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import type { Row } from "../values/rows.ts";
import { atomically, isInTransaction } from "./atomically.ts";
import { InsertBatch, returningSql } from "./insert-batch.ts";
import { asWritten, insertThenRead } from "./insert-then-read.ts";
import { tableSql } from "./select.ts";
import { runWithOwnKeys } from "./sequence.ts";

const NOT_SUPPORTED = "0A000";

/** Whether a PostgreSQL table may send rows on to others, by rules or by a trigger for its heirs. */
const routing = new WeakMap<TableInfo, boolean>();

const looksAdopted = ({ fields }: TableInfo) =>
  fields.some(({ native, collation, defaultSql }) => native || collation || defaultSql);

async function askRouting(table: TableInfo): Promise<boolean> {
  const sql =
    "select 1 from pg_class where oid = to_regclass($1) and relkind = 'r' and (relhasrules or relhassubclass)";
  const statement = { sql, parameters: [tableSql(table, "postgres")] };
  const isRouted = (await currentTarget(table.database).run(statement)).rows.length > 0;
  routing.set(table, isRouted);
  return isRouted;
}

async function insertReturning(table: TableInfo, row: Row): Promise<Row> {
  const target = currentTarget(table.database);
  const batch = new InsertBatch(table, target.engine, row).add(row);
  const statement = batch.statement(returningSql(table, target.engine));
  const { rows } =
    await (batch.hasOwnKeys ? runWithOwnKeys(table, statement) : target.run(statement));
  if (!rows.length) routing.set(table, true);
  return rows[0] ?? asWritten(table, row);
}

/** Undoes the insert if the row cannot be read, and keeps to one session. */
function insertAtomically(table: TableInfo, row: Row): Promise<Row> {
  return isInTransaction(table)
    ? insertThenRead(table, row)
    : atomically(table, () => insertThenRead(table, row));
}

async function insertOnPostgres(table: TableInfo, row: Row): Promise<Row> {
  // Other tables are not worth a query: they tell by failing.
  const isRouted = routing.get(table) ?? (looksAdopted(table) && await askRouting(table));
  if (isRouted) return await insertAtomically(table, row);
  try {
    return await insertReturning(table, row);
  } catch (error) {
    if (
      !(error instanceof DatabaseError && error.code === NOT_SUPPORTED &&
        error.message.includes("RETURNING"))
    ) throw error;
    routing.set(table, true);
    if (isInTransaction(table)) throw error;
    return await insertAtomically(table, row);
  }
}

export async function insertRow(table: TableInfo, values: unknown): Promise<Row> {
  const row = checkObject(table, values);
  const { engine } = currentTarget(table.database);
  if (engine === "sqlite") return await insertReturning(table, row);
  if (engine === "postgres") return await insertOnPostgres(table, row);
  // What the database computes can only be read. Anything else is known if the reading fails.
  return await (table.isComputed ? insertAtomically : insertThenRead)(table, row);
}
