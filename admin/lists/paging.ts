// A page begins after a row, and not at an offset, so a deep one costs as little as the first.

import { CursorError } from "@crax/db";
import type { Visit } from "../access/visit.ts";
import type { Query, Resource, Row } from "../catalog/resource.ts";
import { inOrder } from "./order.ts";

type Position = Record<string, string>;

/** Rows, and the URL parameters of the pages around them. */
export interface Slice {
  readonly rows: Row[];
  readonly previous: Position | undefined;
  readonly next: Position | undefined;
  readonly last: Position | undefined;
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

/** The page that the URL asks for. The last pages are the first ones of the reverse order. */
export async function sliceOf(visit: Visit, resource: Resource, query: Query): Promise<Slice> {
  const { pageSize: limit = 50 } = resource.options;
  const { searchParams } = visit.url;
  if (!resource.key.length) {
    return await sliceByOffset(visit, await inOrder(visit, resource, { query }), limit);
  }
  const isReversed = searchParams.has("last");
  const sorted = await inOrder(visit, resource, { query, isReversed });
  const page = await sorted.cursorPage({ limit, cursor: searchParams.get("cursor") })
    .catch((error) => {
      // A bookmark may be older than the list's order.
      if (error instanceof CursorError) return sorted.cursorPage({ limit });
      throw error;
    });
  const at = (cursor: string | null) =>
    cursor ? { ...isReversed && { last: "1" }, cursor } : undefined;
  const [previous, next] = isReversed ? [page.next, page.previous] : [page.previous, page.next];
  return {
    rows: isReversed ? page.rows.toReversed() : page.rows,
    previous: at(previous),
    next: at(next),
    last: next ? { last: "1" } : undefined,
  };
}
