import { isOperationNodeSource, RawNode } from "kysely";
import { Field } from "../definitions/field.ts";
import type { ColumnType } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { describe } from "../values/check.ts";
import { sqlCondition } from "./conditions.ts";
import { selectRelated, toCounted } from "./joins.ts";
import type { Attachment, Condition, Selection, Sort, Term } from "./selection.ts";

// Finds what a name such as "author.username" or "comments" means in a query.

export function failPath({ name }: TableInfo, path: string, problem: string): never {
  throw new TypeError(`Cannot query "${name}": ${JSON.stringify(path)} ${problem}`);
}

function computed(name: string, type: ColumnType & { nullable?: boolean }, write: Condition): Term {
  const unindexed = { isIndexed: false, leadsInIndex: false, limitsIndex: false };
  return { ...type, ...unindexed, name, columnName: name, tableName: "", write };
}

/** A path's first name, and what follows its dot. */
export function splitPath(path: string): [name: string, rest: string | undefined] {
  const dot = path.indexOf(".");
  return dot < 0 ? [path, undefined] : [path.slice(0, dot), path.slice(dot + 1)];
}

export function attachmentOf({ attachments }: Selection, name: string): Attachment | undefined {
  return attachments.findLast((each) => each.name === name);
}

/** A sort that comes from a URL must not reveal a field that the relation leaves out. */
export function assertSelected({ table, columns }: Selection, name: string): void {
  if (columns && table.find(name) && !columns.includes(name)) {
    failPath(table, name, "is not selected by the relation's query");
  }
}

function countTerm(table: TableInfo, { name, gives, join }: Attachment): Term {
  if (gives === "count") {
    const count = selectRelated(table, toCounted(join), { result: "count(*)" });
    return computed(name, { kind: "integer" }, count);
  }
  const rows = selectRelated(table, toCounted(join), { result: "1" });
  return computed(name, { kind: "boolean" }, (...site) => `(exists ${rows(...site)})`);
}

/** The one value that each row has under this name. */
export function termOf(selection: Selection, path: string): Term {
  const { table } = selection;
  const own = table.find(path) ?? selection.computed.find(({ name }) => name === path);
  if (own) return own;
  const [name, rest] = splitPath(String(path));
  const attachment = attachmentOf(selection, name);
  if (attachment ? attachment.gives === "many" : Object.hasOwn(table.links ?? {}, name)) {
    failPath(table, path, "has many values for each row");
  }
  if (!attachment) return table.column(path);
  if (attachment.gives !== "one") {
    return rest === undefined ? countTerm(table, attachment) : table.column(path);
  }
  if (rest === undefined) failPath(table, path, `is a row: name a field, as in "${path}.id"`);
  const { join } = attachment;
  assertSelected(join.from, rest);
  const value = termOf(join.from, rest);
  const write = selectRelated(table, join, { result: "crax_related.v", value });
  return { ...value, name: path, nullable: true, write };
}

function rawNode(method: string, given: unknown): RawNode {
  const node = isOperationNodeSource(given) && given.toOperationNode();
  if (node && RawNode.is(node)) return node;
  throw new TypeError(`Cannot call ${method}(): expected a sql template, got ${describe(given)}`);
}

/** A `sql` template whose values are of the type of `field`. */
export function sqlTerm(
  table: TableInfo,
  { name, sql, field }: { name: string; sql: unknown; field: unknown },
): Term {
  const type = field instanceof Field ? field["~definition"] : undefined;
  if (!type?.kind) {
    throw new TypeError("Cannot call withSql(): expected a field such as field.integer() last");
  }
  // Nothing holds SQL to what the field says of null.
  const nullable = { ...type as ColumnType, nullable: true };
  return computed(name, nullable, sqlCondition(table, rawNode("withSql", sql)));
}

function sqlSort(table: TableInfo, given: unknown): Sort {
  const { sqlFragments, parameters } = rawNode("orderBy", given);
  // The direction is kept apart, so that `last` can turn it round.
  const end = sqlFragments.at(-1)!.trimEnd();
  const direction = /(?<=[\s)])(asc|desc)$/i.exec(end)?.[0] ?? "";
  const fragments = [...sqlFragments.slice(0, -1), end.slice(0, end.length - direction.length)];
  const write = sqlCondition(table, RawNode.create(fragments, parameters));
  return {
    term: computed("", { kind: "other", nullable: true }, write),
    isDescending: direction.toLowerCase() === "desc",
  };
}

/** An argument of `orderBy`. A field of the table stays as text, by which its SQL is cached. */
export function orderTerm(selection: Selection, given: unknown): string | Sort {
  if (isOperationNodeSource(given)) return sqlSort(selection.table, given);
  const text = String(given);
  const isDescending = text.startsWith("-");
  const term = termOf(selection, isDescending ? text.slice(1) : text);
  return term.write ? { term, isDescending } : text;
}
