import { may, visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import {
  type AdminField,
  fieldOf,
  isComparable,
  isText,
  type Query,
  type Resource,
} from "../catalog/resource.ts";
import { titleFields } from "../catalog/titles.ts";

/** Up to this many rows, a table is sorted as people expect. Beyond it, as its indexes can. */
const SMALL_TABLE = 20_000;
const RELATED = "_sorted_by";

/** A page's address holds the value that it starts after, which rules out long texts. */
export function isSortable(resource: Resource, field: AdminField): boolean {
  if (field.kind !== "text") return isComparable(field);
  const { indexes, uniques, primaryKey } = resource.model.metadata;
  return titleFields(resource).includes(field) || field.reference !== undefined ||
    [...indexes, ...uniques, primaryKey].some(({ columns }) => columns[0] === field.column.name) ||
    resource.options.list?.includes(field.name) === true;
}

export interface Order {
  readonly field: AdminField | undefined;
  readonly isDescending: boolean;
  /** False for the order by key that a list has when nothing else is asked for. */
  readonly isChosen: boolean;
}

export function orderOf({ url }: Visit, resource: Resource): Order {
  for (const term of [url.searchParams.get("o"), resource.options.orderBy]) {
    const field = fieldOf(resource, term?.replace(/^-/, "") ?? "");
    if (!field || !isComparable(field)) continue;
    return { field, isDescending: term !== field.name, isChosen: true };
  }
  const field = fieldOf(resource, resource.key[0] ?? "");
  return { field, isDescending: field?.column.autoIncrement === true, isChosen: false };
}

/** Sorts as the URL asks, with the key breaking ties in the same direction. */
export async function inOrder(
  visit: Visit,
  resource: Resource,
  { query, isReversed = false }: { query: Query; isReversed?: boolean },
): Promise<Query> {
  const { field, isDescending, isChosen } = orderOf(visit, resource);
  if (!field) return query;
  const terms = (first: string[]) =>
    [...new Set([...first, ...resource.key])]
      .map((name) => isDescending === isReversed ? name : `-${name}`);
  const { reference } = field;
  const names = reference && may(visit, reference.target, "view")
    ? titleFields(reference.target).map(({ name }) => name)
    : [];
  const isWorded = isChosen && (isText(field) || names.length > 0) &&
    await resource.model.query.orderBy().limit(SMALL_TABLE + 1).count() <= SMALL_TABLE;
  if (!isWorded) return query.orderBy(...terms([field.name]));
  if (!names.length) return query.orderBy(...terms([field.name])).alphabetical();
  const from = (await visibleRows(visit, reference!.target)).select(names);
  const joined: Query = query.withOne(RELATED, { from, by: field.name });
  return joined.orderBy(...terms(names.map((name) => `${RELATED}.${name}`))).alphabetical();
}
