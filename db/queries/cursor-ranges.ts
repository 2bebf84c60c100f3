import { alphabeticalSql } from "../comparisons/caseless.ts";
import { compare, sortable } from "../comparisons/compare.ts";
import type { Operator } from "../comparisons/site.ts";
import type { Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { checkText, describe, refuse } from "../values/check.ts";
import { allOf, anyOf, isNull, onField } from "./conditions.ts";
import { repeatable } from "./select.ts";
import type { Condition, Sort } from "./selection.ts";

// The rows after (a, b) are those with the same a and a greater b, and then those with a greater a.
// Joined by "or", that makes an engine step over every earlier row with the same a, or over all
// earlier rows. Asked one after the other, each is a single stretch of an index.

export interface Range {
  conditions: Condition[];
  orderBy: readonly Sort[];
}

/** Kinds that SQLite may hold in several spellings, which are read as one value and sort apart. */
const RESPELLED = ["datetime", "date", "time", "decimal", "uuid", "boolean"];
const MICROSECONDS = { postgres: "timestamptz(6)", mysql: "datetime(6)" };

/** The sort with a term that is read and compared exactly as the engine sorts it. */
export function exactly(table: TableInfo, engine: Engine, sort: Sort): Sort {
  const { term } = sort;
  if (engine !== "sqlite") {
    // A filter takes a Date for its whole millisecond, unless the field says that it is finer.
    const native = { ...MICROSECONDS, ...term.native };
    return term.kind === "datetime" ? { ...sort, term: { ...term, native } } : sort;
  }
  if (!RESPELLED.includes(term.kind)) return sort;
  const write = sortable(engine, term, "") === ""
    ? term.write
    : repeatable(table, term, ({ left }) => sortable(engine, term, left));
  return { ...sort, term: { ...term, kind: "other", write } };
}

function compared(table: TableInfo, sort: Sort, operator: Operator, value: unknown): Condition {
  const { term, isAlphabetical } = sort;
  if (value === null) return isNull(table, term);
  // Rows that tie in the order must count as equal, whatever else tells them apart.
  if (!isAlphabetical) {
    return onField(table, term, (site) => compare({ ...site, byCollation: true }, operator, value));
  }
  if (typeof value !== "string") refuse(term.name, `expected a string, got ${describe(value)}`);
  return repeatable(table, term, ({ engine, left, bind }) => {
    const place = bind(checkText(term.name, value));
    return `${alphabeticalSql(engine, left)} ${operator} ${alphabeticalSql(engine, place)}`;
  });
}

/** PostgreSQL's indexes put null last, and serve only an order that does not say otherwise. */
const withoutNull = (sort: Sort): Sort => ({ ...sort, term: { ...sort.term, nullable: false } });

/** The rows of `range` in which the sort's term is null, or else meets `condition`. */
function within(table: TableInfo, range: Range, sort: Sort, condition?: Condition): Range {
  return {
    conditions: [...range.conditions, condition ?? isNull(table, sort.term)],
    orderBy: range.orderBy.flatMap((each) =>
      each !== sort ? [each] : condition ? [withoutNull(sort)] : []
    ),
  };
}

function rangesAfter(table: TableInfo, sorts: readonly Sort[], values: unknown[], orAt: boolean) {
  const ranges: Range[] = [];
  let tied: Range = { conditions: [], orderBy: sorts };
  for (const [at, sort] of sorts.entries()) {
    const { term, isDescending } = sort;
    const value = values[at];
    if (isDescending && term.nullable && value !== null) ranges.unshift(within(table, tied, sort));
    if (value !== null) {
      const beyond = compared(table, sort, isDescending ? "<" : ">", value);
      ranges.unshift(within(table, tied, sort, beyond));
    } else if (!isDescending) {
      ranges.unshift(within(table, tied, sort, isNull(table, term, "not ")));
    }
    tied = within(
      table,
      tied,
      sort,
      value === null ? undefined : compared(table, sort, "=", value),
    );
  }
  return orAt ? [tied, ...ranges] : ranges;
}

/** The queries that give, in turn, the rows after the values, or all rows if there are none. */
export function rangesFrom(
  table: TableInfo,
  sorts: readonly Sort[],
  start?: { values: unknown[]; isIncluded: boolean },
): Range[] {
  const lead = sorts[0]!;
  // No index has such a term, so each query would read the whole table.
  const isComputed = lead.term.write || lead.isAlphabetical;
  if (start) {
    const ranges = rangesAfter(table, sorts, start.values, start.isIncluded);
    if (!isComputed) return ranges;
    const conditions = [anyOf(ranges.map((range) => allOf(range.conditions)))];
    return [{ conditions, orderBy: sorts }];
  }
  const all: Range = { conditions: [], orderBy: sorts };
  if (isComputed || !lead.term.nullable) return [all];
  const nulls = within(table, all, lead);
  const others = within(table, all, lead, isNull(table, lead.term, "not "));
  return lead.isDescending ? [others, nulls] : [nulls, others];
}
