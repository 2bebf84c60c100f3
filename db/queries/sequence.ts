import { currentTarget } from "../connections/scope.ts";
import type { Result, Statement } from "../drivers/driver.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { atomically } from "./atomically.ts";
import { columnSql, tableSql } from "./select.ts";

/** The sequence that the column owns, or else the one that its default draws from. */
const COUNTER = `coalesce(pg_get_serial_sequence($1, $2)::regclass, (
  select min(refobjid)::regclass from pg_attribute
  join pg_attrdef on adrelid = attrelid and adnum = attnum
  join pg_depend on classid = 'pg_attrdef'::regclass and objid = pg_attrdef.oid
  join pg_sequence on seqrelid = refobjid
  where attrelid = $1::text::regclass and attname = $2::text
))`.replace(/\s+/g, " ");

function advanceSequence(table: TableInfo): Statement {
  const { name, columnName } = table.autoColumn!;
  const highest = `select max(${columnSql(table, "postgres", name)}) from ${
    tableSql(table, "postgres")
  }`;
  // A role may insert its own keys with no right to read or to move the sequence.
  const mayMove = `has_sequence_privilege(seqrelid, 'update') and ` +
    `has_sequence_privilege(seqrelid, 'select, usage')`;
  const sql = `select case when not (${mayMove}) then null ` +
    `when highest > coalesce(pg_sequence_last_value(seqrelid), seqstart - 1) and highest <= seqmax ` +
    `then setval(seqrelid, highest) end ` +
    `from pg_sequence, (${highest}) as keys (highest) where seqincrement > 0 and seqrelid = ${COUNTER}`;
  return { sql, parameters: [tableSql(table, "postgres"), columnName] };
}

/**
 * Runs a write that gives values to a key that the database would number. PostgreSQL alone does not
 * count on from them, and would later collide with them.
 */
export function runWithOwnKeys(table: TableInfo, statement: Statement): Result | Promise<Result> {
  const target = currentTarget(table.database);
  if (target.engine !== "postgres") return target.run(statement);
  return atomically(table, async () => {
    const result = await currentTarget(table.database).run(statement);
    await currentTarget(table.database).run(advanceSequence(table));
    return result;
  });
}
