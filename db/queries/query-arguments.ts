import { isOperationNodeSource, RawNode } from "kysely";
import { checkOptions } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { equalities, sqlCondition } from "./conditions.ts";
import type { Relation } from "./related.ts";
import { RunnableQuery, selectionOf } from "./runnable-query.ts";
import { type Condition, isSliced } from "./selection.ts";

// Reads the arguments that may hold another query.

export function conditionsOf(table: TableInfo, filter: unknown): readonly Condition[] {
  if (!(filter instanceof RunnableQuery)) {
    const node = isOperationNodeSource(filter) && filter.toOperationNode();
    return node && RawNode.is(node) ? [sqlCondition(table, node)] : equalities(table, filter);
  }
  const given = selectionOf(filter);
  if (given.table !== table) {
    throw new TypeError(`Cannot filter "${table.name}" by a query on "${given.table.name}"`);
  }
  if (isSliced(given)) {
    throw new TypeError(
      `Cannot filter "${table.name}": the query has a limit or offset (use it as an "in" subquery)`,
    );
  }
  return given.conditions;
}

export function relationOf(
  method: string,
  name: string,
  given: object,
  more: string[] = [],
): Relation {
  const { from, by } = checkOptions(method, given, ["from", "by", ...more]) as {
    from: unknown;
    by: string;
  };
  if (typeof name !== "string" || name === "__proto__") {
    throw new TypeError(`Cannot call ${method}(): expected a name for the property first`);
  }
  return { name, by, from: selectionOf(from) };
}
