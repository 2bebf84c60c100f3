import type { RawNode } from "kysely";
import { compileCondition } from "../builder/compile.ts";
import { CASELESS_OPERATORS, searchCaseless } from "../comparisons/caseless.ts";
import { compare, compareAny } from "../comparisons/compare.ts";
import type { Operator, Site } from "../comparisons/site.ts";
import { search, TEXT_OPERATORS, type TextOperator } from "../comparisons/text.ts";
import { placeholder } from "../connections/raw.ts";
import { isTextual } from "../schema/column-types.ts";
import { storedLowercaseSql } from "../schema/lowercase.ts";
import type { Engine, PerEngine } from "../schema/table.ts";
import { checkFilter } from "../tables/arguments.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { describe, refuse } from "../values/check.ts";
import type { Parameter } from "../values/encode.ts";
import { columnSql, repeatable } from "./select.ts";
import type { Condition, Selection, Term } from "./selection.ts";
import { inSubquery } from "./subquery.ts";

/** SQLite's limit, the lowest of the three engines. */
export const MAX_PARAMETERS = 32_766;

const comparisons = ["=", "!=", "<", "<=", ">", ">="];

function comparable(field: Term): Term {
  if (field.kind === "json") {
    refuse(field.name, "the engines compare JSON differently, so only null can be matched");
  }
  return field;
}

/** A condition on one field, written when the engine is known. */
export function onField(
  table: TableInfo,
  field: Term,
  write: (site: Site) => string,
): Condition {
  if (field.write) return repeatable(table, field, write);
  return (engine: Engine, parameters: Parameter[]) =>
    write({
      engine,
      field,
      left: columnSql(table, engine, field.name),
      bind: (value) => placeholder(engine, parameters, value),
    });
}

export function isNull(table: TableInfo, field: Term, negation = ""): Condition {
  return onField(table, field, ({ left }) => `${left} is ${negation}null`);
}

function comparison(table: TableInfo, field: Term, operator: string, value: unknown): Condition {
  if (operator === "!=") {
    return value === null
      ? isNull(table, field, "not ")
      : not(comparison(table, field, "=", value));
  }
  if (operator === "=" && value === null) return isNull(table, field);
  return onField(table, comparable(field), (site) => compare(site, operator as Operator, value));
}

/** The field that holds this one in lower case, if the model has one. */
function lowercaseCopy({ fields }: TableInfo, { columnName, write }: Term): TableField | undefined {
  if (write) return undefined;
  const { sqlite } = storedLowercaseSql(columnName);
  return fields.find(({ generated }) =>
    (generated?.sql as PerEngine | undefined)?.sqlite === sqlite
  );
}

function textMatch(table: TableInfo, field: Term, { operator, value: text }: Test): Condition {
  if (!isTextual(field.kind)) refuse(field.name, `"${operator}" needs a field that holds text`);
  if (typeof text !== "string") refuse(field.name, `expected a string, got ${describe(text)}`);
  const caseless = CASELESS_OPERATORS.get(operator);
  if (!caseless) {
    return onField(table, field, (site) => search(site, operator as TextOperator, text));
  }
  const copy = caseless === "=" ? lowercaseCopy(table, field) : undefined;
  const sought = { operator: caseless, text, isLowered: copy !== undefined };
  return onField(table, copy ?? field, (site) => searchCaseless(site, sought));
}

function inList(table: TableInfo, field: Term, values: readonly unknown[]): Condition {
  if (values.length > MAX_PARAMETERS) {
    refuse(field.name, `a list holds at most ${MAX_PARAMETERS} values`);
  }
  const present = [...values].filter((value) => value !== null);
  const equal = onField(table, comparable(field), (site) => compareAny(site, present));
  return values.includes(null) ? anyOf([equal, isNull(table, field)]) : equal;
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

/** What `where` asks of a field. `subquery` is the value, where that is a query. */
export interface Test {
  operator: string;
  value: unknown;
  subquery?: Selection;
}

/** Operators are never read from a value, so an object from a request cannot bring one in. */
export function fieldCondition(table: TableInfo, field: Term, test: Test): Condition {
  const { operator, value, subquery } = test;
  if (comparisons.includes(operator)) return comparison(table, field, operator, value);
  if (TEXT_OPERATORS.includes(operator as TextOperator) || CASELESS_OPERATORS.has(operator)) {
    return textMatch(table, field, test);
  }
  if (operator !== "in" && operator !== "not in") {
    throw new TypeError(
      `Cannot query "${table.name}": ${JSON.stringify(operator)} is not an operator`,
    );
  }
  if (!subquery && !Array.isArray(value)) {
    refuse(field.name, `expected an array or a query, got ${describe(value)}`);
  }
  const condition = subquery
    ? inSubquery(table, comparable(field), subquery)
    : inList(table, field, value as unknown[]);
  return operator === "in" ? condition : not(condition);
}

export function equalities(table: TableInfo, values: unknown): Condition[] {
  const fields = checkFilter(table, values);
  return Object.keys(fields).map((name) =>
    comparison(table, table.column(name), "=", fields[name])
  );
}

export function sqlCondition(table: TableInfo, node: RawNode): Condition {
  // The line break ends a comment that would swallow the conditions after it.
  return (engine, parameters) => `(${compileCondition(node, { table, engine, parameters })}\n)`;
}
