import { CursorError, FieldValueError } from "../errors.ts";
import { checkCount, refuse } from "../values/check.ts";
import type { Row } from "../values/rows.ts";
import { type Place, readCursor, writeCursor } from "./cursor.ts";
import { exactly, type Range, rangesFrom } from "./cursor-ranges.ts";
import { attach, readAll, widened } from "./read.ts";
import { fullOrder, reversed, termSql } from "./select.ts";
import {
  isSliced,
  narrowed,
  type Selection,
  type Sort,
  targetOf,
  withComputed,
} from "./selection.ts";

/** One page of results, with the cursors of its neighbours. */
export interface CursorPage<Result> {
  /** The rows on this page. */
  rows: Result[];
  /** The cursor of the next page, or null on the last. */
  next: string | null;
  /** The cursor of the previous page, or null on the first. */
  previous: string | null;
}

const OTHER_SIDE = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

function sortsOf(selection: Selection): Sort[] {
  const fail = (problem: string) => {
    throw new TypeError(`Cannot page "${selection.table.name}" by a cursor: ${problem}`);
  };
  if (!selection.table.key.length) fail("it has no key to break ties");
  if (isSliced(selection)) fail("the query has a limit or offset of its own");
  const sorts = fullOrder(selection);
  for (const { term: { name, kind } } of sorts) {
    if (!name) fail("the type of its order is unknown (name that SQL with withSql)");
    if (kind === "json" || kind === "array") fail(`it is ordered by the ${kind} field "${name}"`);
  }
  const { engine } = targetOf(selection);
  return sorts.map((sort) => exactly(selection.table, engine, sort));
}

function rangesOf(selection: Selection, sorts: Sort[], place: Place | undefined): Range[] {
  const { table } = selection;
  if (!place) return rangesFrom(table, sorts);
  const { side, values } = place;
  const { engine } = targetOf(selection);
  try {
    const order = side[0] === "<" ? reversed(sorts) : sorts;
    const ranges = rangesFrom(table, order, { values, isIncluded: side.endsWith("=") });
    // Writing a condition checks its value, which is the client's fault here and nowhere later.
    for (const { conditions } of ranges) conditions.at(-1)!(engine, []);
    return ranges;
  } catch (cause) {
    throw cause instanceof FieldValueError ? new CursorError({ cause }) : cause;
  }
}

export async function readCursorPage(
  selection: Selection,
  { limit, cursor }: { limit: number; cursor?: unknown },
): Promise<CursorPage<Row>> {
  if (checkCount("limit", limit) === 0) refuse("limit", "a page holds at least one row");
  const { table } = selection;
  const sorts = sortsOf(selection);
  const order = { table: table.schema.name, sorts };
  const place = (cursor ?? "") === "" ? undefined : readCursor(order, cursor);
  const isBackward = place?.side[0] === "<";

  const [wide, added] = widened(selection);
  const marks = sorts.map(({ term }, at) => (
    { ...term, name: `crax_${at}`, write: termSql(table, term) }
  ));
  const source = withComputed({ ...wide, attachments: [] }, marks);
  let rows: Row[] = [];
  for (const { conditions, orderBy } of rangesOf(selection, sorts, place)) {
    const wanted = limit + 1 - rows.length;
    if (!wanted) break;
    rows = rows.concat(await readAll({ ...narrowed(source, conditions), orderBy, limit: wanted }));
  }
  const hasMore = rows.length > limit;
  if (hasMore) rows.pop();

  const beside = (row: Row, side: "<" | ">") =>
    writeCursor(order, { side, values: marks.map(({ name }) => row[name]) });
  const onward = hasMore ? beside(rows.at(-1)!, isBackward ? "<" : ">") : null;
  const back = !place
    ? null
    : rows.length
    ? beside(rows[0]!, isBackward ? ">" : "<")
    : writeCursor(order, { ...place, side: OTHER_SIDE[place.side] });
  if (isBackward) rows.reverse();
  await attach(selection, rows, [...marks.map(({ name }) => name).reverse(), ...added]);
  return { rows, next: isBackward ? back : onward, previous: isBackward ? onward : back };
}
