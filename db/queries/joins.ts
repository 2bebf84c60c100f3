import { quoteName } from "../schema/names.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { columnSql, tableSql, termSql, whereSql } from "./select.ts";
import { type Condition, type Join, narrowed, type Term, withColumns } from "./selection.ts";
import { inSubquery } from "./subquery.ts";

// Related rows are reached by subqueries, so that no row of the outer table comes twice, and its
// query can still count, lock, update and delete.

function assertReachable(table: TableInfo, { from }: Join): void {
  const problem = from.table.database !== table.database
    ? "it is in another database"
    : (from.limit ?? from.offset) !== undefined && "its query has a limit or offset";
  if (problem) {
    throw new TypeError(`Cannot reach "${from.table.name}" from "${table.name}": ${problem}`);
  }
}

/** Keeps the rows of `table` that have a related row which meets the conditions. */
export function hasRelated(
  table: TableInfo,
  join: Join,
  conditions: readonly Condition[],
): Condition {
  assertReachable(table, join);
  const { own, from, other, key, onward } = join;
  const rows = narrowed(from, onward ? [hasRelated(from.table, onward, conditions)] : conditions);
  return inSubquery(table, own, withColumns(rows, [other.name]), key);
}

/** A join with as many rows as this one leads to, and no link table beyond it. */
export function toCounted(join: Join): Join {
  const { from, onward } = join;
  const conditions = onward?.from.conditions.length ? [hasRelated(from.table, onward, [])] : [];
  return { ...join, from: narrowed(from, conditions), onward: undefined };
}

/** Selects `result` from the rows related to each row of `table`. It may use `value` as "v". */
export function selectRelated(
  table: TableInfo,
  join: Join,
  { result, value }: { result: string; value?: Term },
): Condition {
  assertReachable(table, join);
  const { own, from, other, key } = join;
  return (engine, parameters) => {
    const columns = `${columnSql(from.table, engine, other.name)} as k` +
      (value ? `, ${termSql(from.table, value)(engine, parameters)} as v` : "");
    const source = tableSql(from.table, engine) + whereSql(from, engine, parameters);
    // SQLite checks a foreign key by the collation of its target.
    const collation = engine === "sqlite" && key?.collation?.sqlite;
    const outer = columnSql(table, engine, own.name) +
      (collation ? ` collate ${quoteName(engine, collation)}` : "");
    // The derived table hides the inner name, which is the outer one where a model refers to itself.
    return `(select ${result} from (select ${columns} from ${source}) as crax_related ` +
      `where crax_related.k = ${outer})`;
  };
}
