import {
  type CompiledQuery,
  createQueryId,
  MysqlQueryCompiler,
  PostgresQueryCompiler,
  type QueryCompiler,
  type QueryId,
  type RawNode,
  type RootOperationNode,
  SelectQueryNode,
  SqliteQueryCompiler,
} from "kysely";
import { parseStatement } from "../connections/raw.ts";
import { isReusable, type Statement } from "../drivers/driver.ts";
import type { Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { encodeLoose, type Parameter } from "../values/encode.ts";
import { resultHints, type ResultType } from "../values/rows.ts";
import { ValueBinder } from "./bind-values.ts";
import { Bound } from "./conditions.ts";
import { ColumnNamer } from "./name-columns.ts";
import type { Setting } from "./scoped-transformer.ts";
import { type QuerySources, tableNode, TableScope } from "./table-scope.ts";

export interface CompiledBuilder extends CompiledQuery {
  statement: Statement;
}

function compilerOf(engine: Engine, earlier: number): QueryCompiler {
  if (engine !== "postgres") {
    return new (engine === "mysql" ? MysqlQueryCompiler : SqliteQueryCompiler)();
  }
  return earlier ? new LaterPostgresCompiler(earlier) : new PostgresQueryCompiler();
}

/** Numbers its parameters after those that the statement already has. */
class LaterPostgresCompiler extends PostgresQueryCompiler {
  #earlier: number;

  constructor(earlier: number) {
    super();
    this.#earlier = earlier;
  }

  protected override getCurrentParameterPlaceholder(): string {
    return `$${this.#earlier + this.numParameters}`;
  }
}

/** Gives the SQL, and adds its values to `parameters`. */
function compile(query: RootOperationNode, setting: Setting, parameters: Parameter[]): string {
  const { engine } = setting;
  const binder = new ValueBinder(setting);
  const bound = binder.transformNode(query);
  const named = binder.isPlain ? bound : new ColumnNamer(setting).transformNode(bound);
  const { sql, parameters: values } = compilerOf(engine, parameters.length).compileQuery(
    named,
    createQueryId(),
  );
  // A `sql` template can hold a second statement, which the other engines refuse themselves.
  if (engine === "sqlite" && sql.includes(";")) parseStatement(engine, sql);
  values.forEach((value, at) =>
    parameters.push(
      value instanceof Bound ? value.parameter : encodeLoose(engine, `parameter ${at + 1}`, value),
    )
  );
  return sql;
}

/** Compiles a `sql` template as a part of a query on the table. */
export function compileCondition(
  node: RawNode,
  { table, engine, parameters }: { table: TableInfo; engine: Engine; parameters: Parameter[] },
): string {
  const outer = { from: { froms: [tableNode(table)] } };
  const sql = compile(node, { engine, database: table.database, outer }, parameters);
  // What follows the end of a statement would not be part of the condition.
  if (sql.includes(";")) parseStatement(engine, `${sql}\n)`);
  return sql;
}

export function compileBuilder(
  query: RootOperationNode,
  { engine, database, queryId = createQueryId() }: {
    engine: Engine;
    database: string;
    queryId?: QueryId;
  },
): CompiledBuilder {
  const parameters: Parameter[] = [];
  const sql = compile(query, { engine, database }, parameters);
  const selections = SelectQueryNode.is(query)
    ? query.selections
    : "returning" in query
    ? query.returning?.selections
    : [];
  const types = selections?.length
    ? new TableScope(query as QuerySources, database).selected(selections)
    : [];
  const hints = resultHints(
    [...types].filter((entry): entry is [string, ResultType] => !!entry[1]),
  );
  return {
    query,
    queryId,
    sql,
    parameters,
    statement: { sql, parameters, hints, reusable: isReusable(sql) },
  };
}
