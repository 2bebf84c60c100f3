import {
  AliasNode,
  type DatabaseConnection,
  type Driver,
  DummyDriver,
  ExpressionWrapper,
  IdentifierNode,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  TableNode,
} from "kysely";
import { currentTarget } from "../connections/scope.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { compileBuilder, type CompiledBuilder } from "./compile.ts";
import { tableOwners } from "./table-scope.ts";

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
  const { database, schema: { name, columns } } = info;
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
  const node = TableNode.create(name);
  tableOwners.set(node, info);
  const as = (alias: string) => ({
    alias,
    expression: new ExpressionWrapper(node),
    toOperationNode: () =>
      alias === name ? node : AliasNode.create(node, IdentifierNode.create(alias)),
  });
  const table = as(name);
  const source = table as unknown as string;
  return {
    ...table,
    as,
    select: (names = columns.map((column) => column.name)) =>
      kysely.selectFrom(source).select(
        names.map((column) => `${name}.${column}`),
      ),
    insert: () => kysely.insertInto(name),
    update: () => kysely.updateTable(source),
    delete: () => kysely.deleteFrom(source),
  };
}
