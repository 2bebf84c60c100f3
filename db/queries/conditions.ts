import { placeholder } from "../connections/raw.ts";
import { isTextual } from "../schema/column-types.ts";
import { quoteName } from "../schema/names.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { checkText, describe, refuse } from "../values/check.ts";
import { encodeCompared, type Parameter } from "../values/encode.ts";
import { isImpossible } from "../values/impossible.ts";
import { assertStoredAlike } from "../values/wide-decimals.ts";
import { append } from "./append.ts";
import { columnSql, type Condition, isSliced, type Selection, selectSql } from "./select.ts";

/** SQLite's limit, the lowest of the three engines. */
export const MAX_PARAMETERS = 32_766;

const comparisons = ["=", "!=", "<", "<=", ">", ">="];
const patterns = new Map([["contains", "%?%"], ["icontains", "%?%"], [
  "startsWith",
  "?%",
], [
  "endsWith",
  "%?",
]]);

function comparable(table: TableInfo, name: string): ColumnSchema {
  const column = table.column(name);
  if (column.kind === "json") {
    refuse(
      name,
      "the engines compare JSON differently, so only null can be matched",
    );
  }
  return column;
}

function operand(
  engine: Engine,
  parameters: Parameter[],
  column: ColumnSchema,
  value: unknown,
): string {
  const bound = placeholder(engine, parameters, encodeCompared(engine, column, value));
  // The cast lets an id from a URL be too large for the column and simply match nothing.
  const isWide = column.kind === "integer" && value !== (Number(value) | 0);
  return engine === "postgres" && isWide ? `${bound}::bigint` : bound;
}

/** The column, an operator, and its value, which for "in" is a list. */
function match(
  table: TableInfo,
  column: ColumnSchema,
  operator: string,
  value: unknown,
): Condition {
  const test = (left: string, engine: Engine, parameters: Parameter[]) => {
    if (operator !== "in") {
      const start = append(append(append(left, " "), operator), " ");
      return append(start, operand(engine, parameters, column, value));
    }
    const list = (value as unknown[]).map((each) => operand(engine, parameters, column, each));
    return `${left} in (${list.join(", ")})`;
  };
  return (engine, parameters) => {
    const left = columnSql(table, engine, column.name);
    const sql = test(left, engine, parameters);
    // MySQL's collation ignores trailing spaces. The first half is there to use the index.
    const isPadded = engine === "mysql" && isTextual(column.kind) &&
      (operator === "=" || operator === "in");
    return isPadded ? `(${sql} and ${test(`cast(${left} as binary)`, engine, parameters)})` : sql;
  };
}

function isNull(table: TableInfo, name: string): Condition {
  table.column(name);
  return (engine) => `${columnSql(table, engine, name)} is null`;
}

function comparison(
  table: TableInfo,
  name: string,
  operator: string,
  value: unknown,
): Condition {
  if (operator === "!=" && value === null) {
    return (engine, parameters) => `not (${isNull(table, name)(engine, parameters)})`;
  }
  if (operator === "!=") return not(comparison(table, name, "=", value));
  if (operator === "=" && value === null) return isNull(table, name);
  const column = comparable(table, name);
  if (operator === "=" && isImpossible(column, value)) return anyOf([]);
  return match(table, column, operator, value);
}

function textMatch(
  table: TableInfo,
  name: string,
  operator: string,
  value: unknown,
): Condition {
  if (!isTextual(table.column(name).kind)) {
    refuse(name, `"${operator}" needs a field that holds text`);
  }
  if (typeof value !== "string") {
    refuse(name, `expected a string, got ${describe(value)}`);
  }
  const escaped = checkText(name, value).replace(/[!%_]/g, "!$&");
  const pattern = patterns.get(operator)!.replace("?", () => escaped);
  return (engine, parameters) => {
    const left = columnSql(table, engine, name);
    const right = placeholder(engine, parameters, pattern);
    if (operator !== "icontains") return `${left} like ${right} escape '!'`;
    if (engine === "postgres") {
      return `${left} collate "default" ilike ${right} escape '!'`;
    }
    return `lower(${left}) like lower(${right}) escape '!'`;
  };
}

function inList(
  table: TableInfo,
  name: string,
  values: readonly unknown[],
): Condition {
  const column = comparable(table, name);
  if (values.length > MAX_PARAMETERS) {
    refuse(name, `a list holds at most ${MAX_PARAMETERS} values`);
  }
  const present = [...values].filter((value) => value !== null && !isImpossible(column, value));
  return anyOf([
    ...present.length ? [match(table, column, "in", present)] : [],
    ...values.includes(null) ? [isNull(table, name)] : [],
  ]);
}

function inSubquery(
  table: TableInfo,
  name: string,
  inner: Selection,
): Condition {
  const { kind } = comparable(table, name);
  if (inner.columns?.length !== 1) {
    refuse(name, "a subquery must select exactly one field");
  }
  if (inner.table.column(inner.columns[0]!).kind !== kind) {
    refuse(name, "the subquery selects another type");
  }
  if (inner.table.database !== table.database) {
    refuse(name, "the subquery is on another database");
  }
  return (engine, parameters) => {
    const left = columnSql(table, engine, name);
    assertStoredAlike(engine, table.column(name), inner.table.column(inner.columns![0]!));
    const sql = selectSql(inner, engine, parameters, false);
    if (engine === "mysql" && isTextual(kind)) {
      // As in `match`, the bytes tell apart what differs in trailing spaces.
      const exact = (value: string) => `${value}, cast(${value} as binary)`;
      const chosen = quoteName(engine, inner.columns![0]!);
      return `(${exact(left)}) in (select ${exact(chosen)} from (${sql}) as chosen)`;
    }
    // MySQL takes neither a limit nor the table being written in a subquery, except one level down.
    const isWrapped = engine === "mysql" &&
      (isSliced(inner) || inner.table === table);
    return `${left} in (${isWrapped ? `select * from (${sql}) as chosen` : sql})`;
  };
}

export function allOf(conditions: readonly Condition[]): Condition {
  return (engine, parameters) =>
    `(${
      conditions.map((each) => each(engine, parameters)).join(" and ") ||
      "1 = 1"
    })`;
}

export function anyOf(conditions: readonly Condition[]): Condition {
  // Each "or" in a row nests one level deeper, and SQLite stops at 1,000.
  if (conditions.length > 100) {
    const half = conditions.length >> 1;
    return anyOf([anyOf(conditions.slice(0, half)), anyOf(conditions.slice(half))]);
  }
  return (engine, parameters) =>
    `(${conditions.map((each) => each(engine, parameters)).join(" or ") || "1 = 0"})`;
}

/** Matches every row that the condition does not, including those where SQL says "unknown". */
export function not(condition: Condition): Condition {
  return (engine, parameters) => `(${condition(engine, parameters)}) is not true`;
}

/** Operators are never read from a value, so an object from a request cannot bring one in. */
export function fieldCondition(
  table: TableInfo,
  { name, operator, value, subquery }: {
    name: string;
    operator: string;
    value: unknown;
    subquery?: Selection;
  },
): Condition {
  if (comparisons.includes(operator)) {
    return comparison(table, name, operator, value);
  }
  if (patterns.has(operator)) return textMatch(table, name, operator, value);
  if (operator !== "in" && operator !== "not in") {
    throw new TypeError(
      `Cannot query "${table.name}": ${JSON.stringify(operator)} is not an operator`,
    );
  }
  if (!subquery && !Array.isArray(value)) {
    refuse(name, `expected an array or a query, got ${describe(value)}`);
  }
  const condition = subquery
    ? inSubquery(table, name, subquery)
    : inList(table, name, value as unknown[]);
  return operator === "in" ? condition : not(condition);
}

export function checkObject(
  table: TableInfo,
  given: unknown,
): Record<string, unknown> {
  // The usual case first: a bulk insert comes here for every row.
  if ((given as object | undefined)?.constructor === Object) {
    return given as Record<string, unknown>;
  }
  if (
    describe(given) === "an object" &&
    !(given instanceof Map || given instanceof Promise)
  ) {
    return given as Record<string, unknown>;
  }
  throw new TypeError(
    `Cannot query "${table.name}": expected an object of fields, got ${describe(given)}`,
  );
}

export function equalities(table: TableInfo, values: unknown): Condition[] {
  const fields = checkObject(table, values);
  return Object.keys(fields).map((name) => comparison(table, name, "=", fields[name]));
}
