// A page begins after a row, and not at an offset, so a deep one costs as little as the first.

import { visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import { keyText, parseKey } from "../catalog/keys.ts";
import { fieldOf, type Query, type Resource, type Row } from "../catalog/resource.ts";
import { orderOf } from "./list-query.ts";

type Position = Record<string, string>;

/** Rows, and the URL parameters of the pages around them. */
export interface Slice {
  readonly rows: Row[];
  readonly previous: Position | undefined;
  readonly next: Position | undefined;
  readonly last: Position | undefined;
}

const nameOf = (term: string) => term.replace(/^-/, "");
const reversed = (term: string) => term.startsWith("-") ? nameOf(term) : `-${term}`;

/** The rows that follow `anchor` in an order in which null is least. */
function following(resource: Resource, [term, ...rest]: string[], anchor: Row): Query {
  const all = resource.model.query;
  const name = nameOf(term!);
  const value = anchor[name];
  const isDescending = name !== term;
  const ties = rest.length ? [following(resource, rest, anchor)] : [];
  if (value === null) {
    const tied = all.where({ [name]: null }).whereAny(ties);
    return isDescending ? tied : all.whereAny([tied, all.where(name, "!=", null)]);
  }
  // The outer bound alone lets an index find the start.
  const later = all.where(name, isDescending ? "<=" : ">=", value)
    .whereAny([all.where(name, isDescending ? "<" : ">", value), ...ties]);
  const hasNulls = isDescending && fieldOf(resource, name)!.column.nullable;
  return hasNulls ? all.whereAny([later, { [name]: null }]) : later;
}

async function findAnchor(visit: Visit, resource: Resource, text: string, order: string[]) {
  const key = parseKey(resource, text);
  if (!key) return undefined;
  const stored = (await visibleRows(visit, resource)).where(key).select(order.map(nameOf));
  // If the row is gone, its key still marks the place in an order by key.
  return await stored.first() ?? (order.length === resource.key.length ? key : undefined);
}

async function sliceByOffset({ url }: Visit, query: Query, size: number): Promise<Slice> {
  const skip = Number(/^\d{1,9}$/.exec(url.searchParams.get("skip") ?? "") ?? 0);
  const rows = await query.offset(skip).limit(size + 1).all();
  return {
    rows: rows.slice(0, size),
    previous: skip > 0 ? { skip: `${Math.max(0, skip - size)}` } : undefined,
    next: rows.length > size ? { skip: `${skip + size}` } : undefined,
    last: undefined,
  };
}

export async function sliceOf(visit: Visit, resource: Resource, query: Query): Promise<Slice> {
  const { pageSize = 50 } = resource.options;
  if (!resource.key.length) return await sliceByOffset(visit, query, pageSize);
  const { searchParams } = visit.url;
  const order = orderOf(visit, resource);
  const cursor = searchParams.get("before") ?? searchParams.get("after");
  const anchor = cursor ? await findAnchor(visit, resource, cursor, order) : undefined;
  const isBackward = anchor ? searchParams.has("before") : searchParams.has("last");
  const terms = isBackward ? order.map(reversed) : order;
  const onward = anchor ? query.where(following(resource, terms, anchor)) : query;
  const found = await onward.orderBy(...terms).limit(pageSize + 1).all();
  const rows = found.slice(0, pageSize);
  if (isBackward) rows.reverse();
  const [hasMore, hasBehind] = [found.length > pageSize, anchor !== undefined];
  if (!rows.length) {
    return { rows, previous: anchor && { last: "1" }, next: undefined, last: undefined };
  }
  const hasNext = isBackward ? hasBehind : hasMore;
  const hasPrevious = isBackward ? hasMore : hasBehind;
  return {
    rows,
    previous: hasPrevious ? { before: keyText(resource, rows[0]!) } : undefined,
    next: hasNext ? { after: keyText(resource, rows.at(-1)!) } : undefined,
    last: hasNext ? { last: "1" } : undefined,
  };
}
