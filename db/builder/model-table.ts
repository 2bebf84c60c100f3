import {
  AliasNode,
  type DatabaseConnection,
  type Driver,
  DummyDriver,
  ExpressionWrapper,
  IdentifierNode,
  InsertQueryNode,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
} from "kysely";
import { currentTarget } from "../connections/scope.ts";
import { surplus } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { describe } from "../values/check.ts";
import { compileBuilder, type CompiledBuilder } from "./compile.ts";
import { tableNode } from "./table-scope.ts";

/** Lets a builder's own `execute` run where the model's queries would. */
function routingDriver(database: string): Driver {
  const connection: DatabaseConnection = {
    async executeQuery<R>(compiled: unknown): Promise<QueryResult<R>> {
      const { rows, affected } = await currentTarget(database).run(
        (compiled as CompiledBuilder).statement,
      );
      return { rows: rows as R[], numAffectedRows: BigInt(affected) };
    },
    async *streamQuery<R>(
      compiled: unknown,
      size = 100,
    ): AsyncIterableIterator<QueryResult<R>> {
      const { statement } = compiled as CompiledBuilder;
      for await (
        const rows of currentTarget(database).stream(statement, size)
      ) {
        yield { rows: rows as R[] };
      }
    },
  };
  return Object.assign(new DummyDriver(), {
    acquireConnection: () => Promise.resolve(connection),
  });
}

// Kysely queues the queries of an adapter that has one connection. The pools are ours.
class PooledAdapter extends SqliteAdapter {
  override get supportsMultipleConnections(): boolean {
    return true;
  }
}

export function modelTable(info: TableInfo): object {
  const { database, schema: { name } } = info;
  const kysely = new Kysely<Record<string, Record<string, unknown>>>({
    dialect: {
      createAdapter: () => new PooledAdapter(),
      createDriver: () => routingDriver(database),
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => ({
        compileQuery: (node, queryId) =>
          compileBuilder(node, {
            engine: currentTarget(database).engine,
            database,
            queryId,
          }),
      }),
    },
  });
  const node = tableNode(info);
  const as = (alias: string) => ({
    alias,
    expression: new ExpressionWrapper(node),
    toOperationNode: () =>
      alias === name ? node : AliasNode.create(node, IdentifierNode.create(alias)),
  });
  const table = as(name);
  const source = table as unknown as string;
  // `insertInto` takes only a name.
  const inserting = kysely.withPlugin({
    transformQuery: ({ node: query }) =>
      InsertQueryNode.is(query) ? { ...query, into: node } : query,
    transformResult: ({ result }) => Promise.resolve(result),
  });
  const select = (names: readonly string[] = info.fields.map((field) => field.name)) => {
    if (!Array.isArray(names)) {
      throw new TypeError(
        `Cannot call select(): expected an array of fields, got ${describe(names)}`,
      );
    }
    const qualified = names.map((each) => each.includes(".") ? each : `${name}.${each}`);
    return kysely.selectFrom(source).select(qualified);
  };
  const taking = (method: string, count: number, start: (...given: never[]) => unknown) =>
  (
    ...given: never[]
  ) => {
    const error = surplus(method, given, count);
    if (error) throw error;
    return start(...given);
  };
  return {
    ...table,
    as,
    select: taking("select", 1, select),
    insert: taking("insert", 0, () => inserting.insertInto(name)),
    update: taking("update", 0, () => kysely.updateTable(source)),
    delete: taking("delete", 0, () => kysely.deleteFrom(source)),
  };
}
