import { isOperationNodeSource, RawNode } from "kysely";
import { checkOptions } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { equalities, sqlCondition } from "./conditions.ts";
import type { Relation } from "./related.ts";
import { RunnableQuery, selectionOf } from "./runnable-query.ts";
import { type Condition, isSliced, type Selection } from "./selection.ts";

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

/** Checks the name of a property that `method` is to add to each row. */
export function checkAdded({ table, computed }: Selection, method: string, name: string): void {
  if (typeof name !== "string" || name === "__proto__") {
    throw new TypeError(`Cannot call ${method}(): expected a name for the property first`);
  }
  if (table.find(name) || computed.some((term) => term.name === name)) {
    throw new TypeError(`Cannot add "${name}" to "${table.name}": it is a field`);
  }
}

export function relationOf(method: string, name: string, given: unknown): Relation {
  const names = method === "withOne" ? ["from", "by"] : ["from", "by", "through", "to"];
  const { from, by, through, to } = checkOptions(method, given, names) as Record<string, string>;
  const isDirect = through === undefined && to === undefined;
  const link = isDirect ? undefined : { through: selectionOf(through), to: to! };
  return { name, by: by!, from: selectionOf(from), link };
}

/** The relation of a many-to-many field. */
export function linkedRelation(table: TableInfo, name: string, given: object = {}): Relation {
  const own = table.links![name] as unknown as { from: unknown };
  const { from = own.from } = checkOptions("withMany", given, ["from"]) as { from?: unknown };
  return relationOf("withMany", name, { ...own, from });
}
