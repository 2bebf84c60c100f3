import { append } from "../comparisons/append.ts";
import { alphabeticalSql } from "../comparisons/caseless.ts";
import { readable, sortable } from "../comparisons/compare.ts";
import type { Site } from "../comparisons/site.ts";
import { placeholder } from "../connections/raw.ts";
import type { Statement } from "../drivers/driver.ts";
import { isTextual } from "../schema/column-types.ts";
import { quoteName, quoteTable, splitTable } from "../schema/names.ts";
import type { Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";
import { remember, type ResultHints } from "../values/rows.ts";
import { type Condition, isSliced, type Selection, type Sort, type Term } from "./selection.ts";

/** Compiles a piece of SQL once for each model and engine. */
export function cachedSql(
  table: TableInfo,
  engine: Engine,
  purpose: string,
  write: () => string,
): string {
  const cache = table.sql[engine]!;
  return cache.get(purpose) ?? remember(cache, purpose, write());
}

export function tableSql(table: TableInfo, engine: Engine): string {
  return cachedSql(
    table,
    engine,
    "table",
    () => quoteTable(engine, table.schema.name),
  );
}

/** The table's name without its schema's, which stands for it in the rest of a statement. */
function aliasSql(table: TableInfo, engine: Engine): string {
  return quoteName(engine, splitTable(table.schema.name).table);
}

/** Qualified, so that in a subquery a missing column cannot be taken for the outer table's. */
export function columnSql(
  table: TableInfo,
  engine: Engine,
  name: string,
): string {
  return cachedSql(
    table,
    engine,
    append(".", name),
    () => `${aliasSql(table, engine)}.${quoteName(engine, table.column(name).columnName)}`,
  );
}

export function termSql(table: TableInfo, { name, write }: Term): Condition {
  return write ?? ((engine) => columnSql(table, engine, name));
}

/** Lets `write` repeat or leave out the term and its values, whose parameters go by position. */
export function repeatable(table: TableInfo, term: Term, write: (site: Site) => string): Condition {
  const left = termSql(table, term);
  return (engine, parameters) => {
    const values: Parameter[] = [];
    const bind = (value: Parameter) => `\0${values.push(value)}\0`;
    return write({ engine, field: term, left: "\0\0", bind }).split("\0").map((piece, at) => {
      if (at % 2 === 0) return piece;
      return piece
        ? placeholder(engine, parameters, values[+piece - 1]!)
        : left(engine, parameters);
    }).join("");
  };
}

/** The list after SELECT or RETURNING, which gives each column the name of its field. */
export function resultsSql(table: TableInfo, engine: Engine, names?: readonly string[]): string {
  return (names?.map((name) => table.column(name)) ?? table.fields).map((field) => {
    const column = columnSql(table, engine, field.name);
    const result = readable(engine, field, column);
    const isNamed = result === column && field.name === field.columnName;
    return isNamed ? column : `${result} as ${quoteName(engine, field.name)}`;
  }).join(", ");
}

export function whereSql(
  { conditions }: Selection,
  engine: Engine,
  parameters: Parameter[],
): string {
  let sql = "";
  for (const condition of conditions) {
    sql = append(append(sql, sql ? " and " : " where "), condition(engine, parameters));
  }
  return sql;
}

/** The order, with the key added so that ties and pages fall the same way on every engine. */
export function fullOrder({ table, orderBy, isAlphabetical }: Selection): Sort[] {
  const sorts = orderBy.map((given): Sort => {
    if (typeof given !== "string" && given.isAlphabetical !== undefined) return given;
    const { term, isDescending } = typeof given === "string"
      ? { term: table.column(given.replace(/^-/, "")), isDescending: given.startsWith("-") }
      : given;
    return { term, isDescending, isAlphabetical: isAlphabetical && isTextual(term.kind) };
  });
  const isDescending = sorts.at(-1)?.isDescending ?? false;
  // An alphabetical order ties keys that differ in case.
  const rest = table.key.filter((name) =>
    !sorts.some((sort) => sort.term.name === name && !sort.isAlphabetical)
  );
  return [
    ...sorts,
    ...rest.map((name) => ({ term: table.column(name), isDescending, isAlphabetical: false })),
  ];
}

export function reversed(sorts: readonly Sort[]): Sort[] {
  return sorts.map((sort) => ({ ...sort, isDescending: !sort.isDescending }));
}

/** The key in the cache for SQL that depends on a list of names. */
function purposeOf(kind: string, names: readonly string[]): string {
  let purpose = kind;
  for (const name of names) purpose = append(append(purpose, "\0"), name);
  return purpose;
}

function sortSql(table: TableInfo, { term, isDescending, isAlphabetical }: Sort): Condition {
  return repeatable(table, term, ({ engine, left }) => {
    const key = isAlphabetical ? alphabeticalSql(engine, left) : sortable(engine, term, left);
    // Null is the least value on the other two engines.
    const nulls = engine === "postgres" && term.nullable
      ? ` nulls ${isDescending ? "last" : "first"}`
      : "";
    return key + (isDescending ? " desc" : "") + nulls;
  });
}

const isName = (term: string | Sort) => typeof term === "string";

function orderSql(selection: Selection, engine: Engine, parameters: Parameter[]): string {
  const { table, orderBy, isAlphabetical } = selection;
  if (!orderBy.length && !table.key.length) return "";
  const write = () =>
    " order by " +
    fullOrder(selection).map((sort) => sortSql(table, sort)(engine, parameters)).join(", ");
  if (!orderBy.every(isName)) return write();
  return cachedSql(table, engine, purposeOf(isAlphabetical ? "alphabet" : "order", orderBy), write);
}

function sliceSql(
  { limit = Number.MAX_SAFE_INTEGER, offset }: Selection,
  engine: Engine,
  parameters: Parameter[],
): string {
  if (offset === undefined) return append(" limit ", String(limit));
  // As a parameter it lets every page share one statement. MySQL 8 takes it only as text.
  const position = parameters.push(
    engine === "sqlite" ? offset : String(offset),
  );
  return ` limit ${limit} offset ${engine === "postgres" ? `$${position}` : "?"}`;
}

/** All that follows the table's name. */
function withClauses(
  head: string,
  selection: Selection,
  { engine, parameters, isOrdered }: {
    engine: Engine;
    parameters: Parameter[];
    isOrdered: boolean;
  },
): string {
  let sql = append(head, whereSql(selection, engine, parameters));
  if (isOrdered || isSliced(selection)) sql = append(sql, orderSql(selection, engine, parameters));
  if (isSliced(selection)) sql = append(sql, sliceSql(selection, engine, parameters));
  return selection.locks && engine !== "sqlite" ? append(sql, " for update") : sql;
}

function computedHead(selection: Selection, engine: Engine, parameters: Parameter[]): string {
  const { table, columns, computed } = selection;
  const results = computed.map((term) =>
    `${readable(engine, term, term.write!(engine, parameters))} as ${quoteName(engine, term.name)}`
  );
  if (columns?.length !== 0) results.unshift(resultsSql(table, engine, columns));
  return `select ${results.join(", ")} from ${tableSql(table, engine)}`;
}

export function selectSql(
  selection: Selection,
  engine: Engine,
  parameters: Parameter[],
  isOrdered = true,
): string {
  const { table, columns, computed } = selection;
  const head = computed.length ? computedHead(selection, engine, parameters) : cachedSql(
    table,
    engine,
    columns ? purposeOf("select", columns) : "select",
    () => `select ${resultsSql(table, engine, columns)} from ${tableSql(table, engine)}`,
  );
  return withClauses(head, selection, { engine, parameters, isOrdered });
}

/** Long lists of values seldom come again with the same length. */
export function statementOf(
  sql: string,
  parameters: Parameter[],
  hints?: ResultHints,
): Statement {
  return { sql, parameters, hints, reusable: parameters.length <= 200 };
}

export function selectStatement(
  selection: Selection,
  engine: Engine,
): Statement {
  const parameters: Parameter[] = [];
  return statementOf(
    selectSql(selection, engine, parameters),
    parameters,
    selection.hints,
  );
}

/** `from ... where ...` for an aggregate over the selected rows, under the table's own name. */
export function sourceSql(
  selection: Selection,
  engine: Engine,
  parameters: Parameter[],
): string {
  const name = tableSql(selection.table, engine);
  // PostgreSQL takes no "for update" beside an aggregate, only one level down.
  if (!isSliced(selection) && !selection.locks) {
    return `from ${name}${whereSql(selection, engine, parameters)}`;
  }
  const { table } = selection;
  const columns = table.fields.map((field) => columnSql(table, engine, field.name)).join(", ");
  const rows = withClauses(`select ${columns} from ${name}`, selection, {
    engine,
    parameters,
    isOrdered: true,
  });
  return `from (${rows}) as ${aliasSql(table, engine)}`;
}
