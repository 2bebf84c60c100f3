import type { Database } from "../connections/database.ts";
import { currentTarget, Scope } from "../connections/scope.ts";
import type { Statement } from "../drivers/driver.ts";
import { TransactionError } from "../errors.ts";
import { quoteName, quoteNames } from "../schema/names.ts";
import type { Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";
import { remember, type ResultHints, type Row } from "../values/rows.ts";
import { append } from "./append.ts";

/** Writes a condition, and adds its values to `parameters` in the order it uses them. */
export type Condition = (engine: Engine, parameters: Parameter[]) => string;

/** Adds a property to each of a query's rows. */
export interface Attachment {
  /** The field of those rows that it reads. */
  needs: string;
  load(rows: Row[]): Promise<void>;
}

/** Everything that a chain of query methods has said. */
export interface Selection {
  table: TableInfo;
  conditions: readonly Condition[];
  attachments: readonly Attachment[];
  columns: readonly string[] | undefined;
  hints: ResultHints;
  orderBy: readonly string[];
  limit: number | undefined;
  offset: number | undefined;
  locks: boolean;
}

/** The selection that a model's queries start from. */
export function wholeTable(table: TableInfo): Selection {
  return {
    table,
    conditions: [],
    attachments: [],
    columns: undefined,
    hints: table.hints,
    orderBy: table.orderBy,
    limit: undefined,
    offset: undefined,
    locks: false,
  };
}

/** Written out because every query method comes here, and spreading is several times slower. */
export function changed(selection: Selection, change: Partial<Selection>): Selection {
  return {
    table: selection.table,
    conditions: change.conditions ?? selection.conditions,
    attachments: change.attachments ?? selection.attachments,
    columns: change.columns ?? selection.columns,
    hints: change.hints ?? selection.hints,
    orderBy: change.orderBy ?? selection.orderBy,
    limit: change.limit ?? selection.limit,
    offset: change.offset ?? selection.offset,
    locks: change.locks ?? selection.locks,
  };
}

/** Where the selection is read. A lock outside a transaction would end at once. */
export function targetOf({ table, locks }: Selection): Scope | Database {
  const target = currentTarget(table.database);
  if (locks && !(target instanceof Scope && target.depth > 0)) {
    throw new TransactionError(
      `Cannot lock rows of "${table.name}": no transaction is open`,
    );
  }
  return target;
}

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
    () => quoteName(engine, table.schema.name),
  );
}

export function columnsSql(table: TableInfo, engine: Engine): string {
  return cachedSql(
    table,
    engine,
    "columns",
    () => quoteNames(engine, table.schema.columns.map(({ name }) => name)),
  );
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
    () => `${tableSql(table, engine)}.${quoteName(engine, name)}`,
  );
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
export function fullOrder({ table, orderBy }: Selection): string[] {
  const sign = orderBy.at(-1)?.startsWith("-") ? "-" : "";
  const rest = table.key.filter((name) => !orderBy.includes(name) && !orderBy.includes(`-${name}`));
  return [...orderBy, ...rest.map((name) => sign + name)];
}

/** The key in the cache for SQL that depends on a list of names. */
function purposeOf(kind: string, names: readonly string[]): string {
  let purpose = kind;
  for (const name of names) purpose = append(append(purpose, "\0"), name);
  return purpose;
}

function orderSql(selection: Selection, engine: Engine): string {
  const { table } = selection;
  return cachedSql(
    table,
    engine,
    purposeOf("order", selection.orderBy),
    () =>
      ` order by ` + fullOrder(selection).map((term) => {
        const isDescending = term.startsWith("-");
        const column = table.column(isDescending ? term.slice(1) : term);
        // Null is the least value on the other two engines.
        const nulls = engine === "postgres" && column.nullable
          ? ` nulls ${isDescending ? "last" : "first"}`
          : "";
        return columnSql(table, engine, column.name) +
          (isDescending ? " desc" : "") + nulls;
      }).join(", "),
  );
}

export function isSliced({ limit, offset }: Selection): boolean {
  return limit !== undefined || offset !== undefined;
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

export function selectSql(
  selection: Selection,
  engine: Engine,
  parameters: Parameter[],
  isOrdered = true,
): string {
  const { table, columns } = selection;
  const head = cachedSql(
    table,
    engine,
    columns ? purposeOf("select", columns) : "select",
    () => {
      const names = columns ?? table.schema.columns.map(({ name }) => name);
      return `select ${names.map((name) => columnSql(table, engine, name)).join(", ")} from ${
        tableSql(table, engine)
      }`;
    },
  );
  let sql = append(head, whereSql(selection, engine, parameters));
  if (isOrdered || isSliced(selection)) sql = append(sql, orderSql(selection, engine));
  if (isSliced(selection)) sql = append(sql, sliceSql(selection, engine, parameters));
  return selection.locks && engine !== "sqlite" ? append(sql, " for update") : sql;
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
  return `from (${selectSql({ ...selection, columns: undefined }, engine, parameters)}) as ${name}`;
}
