import {
  type CompiledQuery,
  createQueryId,
  MysqlQueryCompiler,
  PostgresQueryCompiler,
  type QueryId,
  type RootOperationNode,
  SelectQueryNode,
  SqliteQueryCompiler,
} from "kysely";
import { parseStatement } from "../connections/raw.ts";
import { isReusable, type Statement } from "../drivers/driver.ts";
import type { Engine } from "../schema/table.ts";
import { encodeLoose } from "../values/encode.ts";
import { resultHints, type ResultType } from "../values/rows.ts";
import { Bound, ValueBinder } from "./bind-values.ts";
import { type QuerySources, TableScope } from "./table-scope.ts";

export interface CompiledBuilder extends CompiledQuery {
  statement: Statement;
}

const compilers = {
  sqlite: SqliteQueryCompiler,
  postgres: PostgresQueryCompiler,
  mysql: MysqlQueryCompiler,
};

export function compileBuilder(
  query: RootOperationNode,
  { engine, database, queryId = createQueryId() }: {
    engine: Engine;
    database: string;
    queryId?: QueryId;
  },
): CompiledBuilder {
  const bound = new ValueBinder(engine, database).transformNode(query, queryId);
  const { sql, parameters: values } = new compilers[engine]().compileQuery(
    bound,
    queryId,
  );
  // A `sql` template can hold a second statement, which the other engines refuse themselves.
  if (engine === "sqlite" && sql.includes(";")) parseStatement(engine, sql);
  const parameters = values.map((value, at) =>
    value instanceof Bound ? value.parameter : encodeLoose(engine, `parameter ${at + 1}`, value)
  );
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
