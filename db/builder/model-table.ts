import {
  type AliasedExpression,
  AliasNode,
  type ColumnType,
  type DatabaseConnection,
  type DeleteQueryBuilder,
  type DeleteResult,
  type Driver,
  DummyDriver,
  ExpressionWrapper,
  IdentifierNode,
  type InsertQueryBuilder,
  type InsertResult,
  Kysely,
  type QueryResult,
  type SelectQueryBuilder,
  SqliteAdapter,
  SqliteIntrospector,
  TableNode,
  type UpdateQueryBuilder,
  type UpdateResult,
} from "kysely";
import { currentTarget } from "../connections/scope.ts";
import type { TableInfo } from "../models/table-info.ts";
import type { Flat, OptionalFields } from "../models/types.ts";
import { compileBuilder, type CompiledBuilder } from "./compile.ts";
import { tableOwners } from "./table-scope.ts";

/** A model's table as Kysely sees it in writes. */
export type WritableTable<Row, Defaults> = {
  [Name in keyof Row]: ColumnType<
    Row[Name],
    Name extends OptionalFields<Row, Defaults> ? Row[Name] | undefined
      : Row[Name],
    Row[Name]
  >;
};

/** Starts Kysely builders on a model's table, and stands for that table in a join. */
export interface ModelTable<Row, Defaults, Table extends string>
  extends AliasedExpression<Row, Table> {
  /** Selects every column. */
  select(): SelectQueryBuilder<Record<Table, Row>, Table, Row>;
  /** Selects the named columns. With none, the builder's own `select` chooses them. */
  select<Name extends keyof Row & string = never>(
    columns: readonly Name[],
  ): SelectQueryBuilder<
    Record<Table, Row>,
    Table,
    Flat<Pick<Row, NoInfer<Name>>>
  >;
  /** Starts an insert. */
  insert(): InsertQueryBuilder<
    Record<Table, WritableTable<Row, Defaults>>,
    Table,
    InsertResult
  >;
  /** Starts an update. */
  update(): UpdateQueryBuilder<Record<Table, Row>, Table, Table, UpdateResult>;
  /** Starts a delete. */
  delete(): DeleteQueryBuilder<Record<Table, Row>, Table, DeleteResult>;
  /** The table under another name, to join it twice or to itself. */
  as<Alias extends string>(alias: Alias): AliasedExpression<Row, Alias>;
}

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
      alias === name
        ? node
        : AliasNode.create(node, IdentifierNode.create(alias)),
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
