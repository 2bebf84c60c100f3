import { sortable } from "../comparisons/compare.ts";
import { isNativeEnum } from "../schema/column-types.ts";
import { isWideDecimal } from "../schema/decimal.ts";
import type { Engine } from "../schema/table.ts";
import { refuse } from "../values/check.ts";
import { DecimalSum, divide, readSqliteDecimal, withPoint } from "../values/decimals.ts";
import type { ResultType } from "../values/rows.ts";
import type { Term } from "./selection.ts";

/** How to compute a figure of a group: what to select, and what to make of the cells. */
export interface Measure {
  cells: [sql: string, type: ResultType][];
  read(cells: unknown[]): unknown;
}

export const NUMERIC: readonly string[] = ["integer", "bigint", "float", "decimal"];
export const ORDERED: readonly string[] = [
  ...NUMERIC,
  ...["string", "text", "enum", "date", "datetime", "time"],
];

const WHOLE: ResultType = { kind: "whole" };
/** An average of decimals has this many more places than they do. */
const EXTRA_PLACES = 4;

function cell(sql: string, type: ResultType, read?: (value: never) => unknown): Measure {
  return {
    cells: [[sql, type]],
    read: ([value]) => value === null || !read ? value : read(value as never),
  };
}

export function count(_engine: Engine, _term: Term | undefined, operand: string): Measure {
  return cell(`count(${operand})`, WHOLE);
}

function sum(engine: Engine, term: Term, operand: string): Measure {
  if (!NUMERIC.includes(term.kind)) refuse(term.name, `a ${term.kind} field has no sum or average`);
  if (engine !== "sqlite" || term.kind !== "decimal") {
    return cell(`sum(${operand})`, term.kind === "integer" ? WHOLE : term);
  }
  // SQLite would add doubles. Whole numbers of the last place add exactly.
  if (term.precision! <= 15) {
    const units = `sum(cast(round(${operand} * 1e${term.scale}) as integer))`;
    return cell(units, { kind: "bigint" }, (total) => withPoint(total, term.scale!));
  }
  const isText = isWideDecimal(term);
  // `quote` writes all the digits of a double.
  const each = isText ? operand : `nullif(quote(${operand}), 'NULL')`;
  return cell(`group_concat(${each})`, { kind: "text" }, (list: string) => {
    const total = new DecimalSum();
    for (const text of list.split(",")) {
      const stored = isText
        ? text
        : /^-?\d+$/.test(text)
        ? BigInt(text)
        : +text.replaceAll("'", "");
      total.add(readSqliteDecimal(stored, term));
    }
    return total.value;
  });
}

/** Each engine would round its own average in its own way. */
function avg(engine: Engine, term: Term, operand: string): Measure {
  const total = sum(engine, term, operand);
  return {
    cells: [...total.cells, [`count(${operand})`, WHOLE]],
    read([added, rows]) {
      const value = total.read([added]);
      if (value === null) return null;
      if (term.kind !== "decimal") return Number(value) / (rows as number);
      return divide(
        value as string,
        rows as number,
        term.scale === undefined ? 20 : term.scale + EXTRA_PLACES,
      );
    },
  };
}

function extreme(name: "min" | "max") {
  return (engine: Engine, term: Term, operand: string): Measure => {
    if (!ORDERED.includes(term.kind)) refuse(term.name, `a ${term.kind} field has no ${name}`);
    if (engine !== "mysql" || !isNativeEnum(engine, term)) {
      return cell(`${name}(${sortable(engine, term, operand)})`, term);
    }
    // MySQL sorts its enums by position and would compare them as text.
    const position = `${name}(cast(${operand} as unsigned))`;
    return cell(position, WHOLE, (at: number) => term.values![at - 1] ?? "");
  };
}

export const MEASURES: ReadonlyMap<
  string,
  (engine: Engine, term: Term, operand: string) => Measure
> = new Map(Object.entries({ count, sum, avg, min: extreme("min"), max: extreme("max") }));
