import type { RawNode } from "kysely";
import { compileCondition } from "../builder/compile.ts";
import { compare, compareAny } from "../comparisons/compare.ts";
import type { Operator, Site } from "../comparisons/site.ts";
import { search, TEXT_OPERATORS, type TextOperator } from "../comparisons/text.ts";
import { placeholder } from "../connections/raw.ts";
import { isTextual } from "../schema/column-types.ts";
import type { Engine } from "../schema/table.ts";
import { checkFilter } from "../tables/arguments.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { describe, refuse } from "../values/check.ts";
import type { Parameter } from "../values/encode.ts";
import { columnSql } from "./select.ts";
import type { Condition, Selection } from "./selection.ts";
import { inSubquery } from "./subquery.ts";

/** SQLite's limit, the lowest of the three engines. */
export const MAX_PARAMETERS = 32_766;

const comparisons = ["=", "!=", "<", "<=", ">", ">="];

function comparable(table: TableInfo, name: string): TableField {
  const field = table.column(name);
  if (field.kind === "json") {
    refuse(name, "the engines compare JSON differently, so only null can be matched");
  }
  return field;
}

/** A condition on one field, written when the engine is known. */
export function onField(
  table: TableInfo,
  field: TableField,
  write: (site: Site) => string,
): Condition {
  return (engine: Engine, parameters: Parameter[]) =>
    write({
      engine,
      field,
      left: columnSql(table, engine, field.name),
      bind: (value) => placeholder(engine, parameters, value),
    });
}

function isNull(table: TableInfo, name: string, negation = ""): Condition {
  return onField(table, table.column(name), ({ left }) => `${left} is ${negation}null`);
}

function comparison(table: TableInfo, name: string, operator: string, value: unknown): Condition {
  if (operator === "!=") {
    return value === null ? isNull(table, name, "not ") : not(comparison(table, name, "=", value));
  }
  if (operator === "=" && value === null) return isNull(table, name);
  return onField(
    table,
    comparable(table, name),
    (site) => compare(site, operator as Operator, value),
  );
}

function textMatch(
  table: TableInfo,
  name: string,
  operator: TextOperator,
  value: unknown,
): Condition {
  const field = table.column(name);
  if (!isTextual(field.kind)) refuse(name, `"${operator}" needs a field that holds text`);
  if (typeof value !== "string") refuse(name, `expected a string, got ${describe(value)}`);
  return onField(table, field, (site) => search(site, operator, value));
}

function inList(table: TableInfo, name: string, values: readonly unknown[]): Condition {
  const field = comparable(table, name);
  if (values.length > MAX_PARAMETERS) refuse(name, `a list holds at most ${MAX_PARAMETERS} values`);
  const present = [...values].filter((value) => value !== null);
  const equal = onField(table, field, (site) => compareAny(site, present));
  return values.includes(null) ? anyOf([equal, isNull(table, name)]) : equal;
}

export function allOf(conditions: readonly Condition[]): Condition {
  return (engine, parameters) =>
    `(${conditions.map((each) => each(engine, parameters)).join(" and ") || "1 = 1"})`;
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
  if (comparisons.includes(operator)) return comparison(table, name, operator, value);
  if (TEXT_OPERATORS.includes(operator as TextOperator)) {
    return textMatch(table, name, operator as TextOperator, value);
  }
  if (operator !== "in" && operator !== "not in") {
    throw new TypeError(
      `Cannot query "${table.name}": ${JSON.stringify(operator)} is not an operator`,
    );
  }
  if (!subquery && !Array.isArray(value)) {
    refuse(name, `expected an array or a query, got ${describe(value)}`);
  }
  const condition = subquery
    ? inSubquery(table, comparable(table, name), subquery)
    : inList(table, name, value as unknown[]);
  return operator === "in" ? condition : not(condition);
}

export function equalities(table: TableInfo, values: unknown): Condition[] {
  const fields = checkFilter(table, values);
  return Object.keys(fields).map((name) => comparison(table, name, "=", fields[name]));
}

export function sqlCondition(table: TableInfo, node: RawNode): Condition {
  // The line break ends a comment that would swallow the conditions after it.
  return (engine, parameters) => `(${compileCondition(node, { table, engine, parameters })}\n)`;
}
