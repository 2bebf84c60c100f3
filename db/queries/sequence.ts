import { currentTarget } from "../connections/scope.ts";
import type { Result, Statement } from "../drivers/driver.ts";
import { engineSql } from "../schema/literals.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { resultHints } from "../values/rows.ts";
import { atomically } from "./atomically.ts";
import { columnSql, tableSql } from "./select.ts";

/** The sequence that the column owns, or else the one that its default draws from. */
export const COUNTER: string = `coalesce(pg_get_serial_sequence($1, $2)::regclass, (
  select min(refobjid)::regclass from pg_attribute
  join pg_attrdef on adrelid = attrelid and adnum = attnum
  join pg_depend on classid = 'pg_attrdef'::regclass and objid = pg_attrdef.oid
  join pg_sequence on seqrelid = refobjid
  where attrelid = $1::text::regclass and attname = $2::text
))`.replace(/\s+/g, " ");

/** Whether the database counts for the field, in a key of one field or of several. */
export function isCounted(engine: Engine, field: TableField): boolean {
  if (field.autoIncrement) return true;
  if (engine === "mysql") return /\bauto_increment\b/i.test(field.native?.mysql ?? "");
  return !!field.defaultSql && /^nextval\(/i.test(engineSql(engine, field, field.defaultSql));
}

/** The number that this session last drew for a field, as `n`. */
export function lastDrawn(table: TableInfo, field: TableField): Statement {
  return {
    sql: `select currval(${COUNTER}) as n`,
    parameters: [tableSql(table, "postgres"), field.columnName],
    hints: resultHints([["n", { kind: field.kind === "bigint" ? "bigint" : "whole" }]]),
  };
}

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
