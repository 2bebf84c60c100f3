import { isOperationNodeSource, type RootOperationNode } from "kysely";
import { compileBuilder } from "../builder/compile.ts";
import type { Builder } from "../builder/types.ts";
import { assertKeepsBoundaries } from "../connections/boundaries.ts";
import type { Database } from "../connections/database.ts";
import { rawStatement } from "../connections/raw.ts";
import { currentTarget, type Scope } from "../connections/scope.ts";
import { type Statement, STREAM_BATCH } from "../drivers/driver.ts";
import type { Engine } from "../schema/table.ts";
import { limitArguments } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { describe } from "../values/check.ts";
import { insertRows } from "./bulk-insert.ts";
import { insertRow } from "./insert.ts";
import { writeWithLinks } from "./linked-writes.ts";
import type { NoLinks } from "./path-types.ts";
import { RowQuery } from "./row-query.ts";
import { wholeTable } from "./selection.ts";
import { upsertRow } from "./upsert.ts";

/** A Kysely builder, a `sql` template, or SQL with `:name` values. */
export type SqlSource<Result> = Builder<Result> | string;

/** The values for each `:name` in raw SQL. */
export type SqlValues = Readonly<Record<string, unknown>>;

/** `Model.query`: a query on all the model's rows, which also inserts and runs any SQL. */
export class ModelQuery<Row, Insert, Key extends keyof Row, Links = NoLinks>
  extends RowQuery<Row, Key, Row, Links> {
  #table: TableInfo;

  /** Queries come from `Model.query`. */
  constructor(table: unknown) {
    super(wholeTable(table as TableInfo));
    this.#table = table as TableInfo;
  }

  /** Inserts a row and gives it as stored. */
  insert(values: Insert): Promise<Row> {
    const table = this.#table;
    if (!table.links) return insertRow(table, values) as Promise<Row>;
    return writeWithLinks(table, values, (own) => insertRow(table, own)) as Promise<Row>;
  }

  /** Inserts any number of rows, all or none. `skipDuplicates` leaves out those that exist. */
  bulkInsert(
    rows: Iterable<[keyof Links] extends [never] ? Insert : Omit<Insert, keyof Links>>,
    options: { skipDuplicates?: boolean } = {},
  ): Promise<void> {
    return insertRows(this.#table, rows, options);
  }

  /**
   * Inserts a row, or updates the one with the same `on` (default: the key), and gives it as stored.
   * `update` names the fields to overwrite. Default: those given, except `on` and the key.
   */
  upsert(
    values: Insert,
    options: {
      on?: (keyof Row & string) | readonly (keyof Row & string)[];
      update?: readonly (keyof Row & string)[];
    } = {},
  ): Promise<Row> {
    const table = this.#table;
    const write = (own: unknown) => upsertRow(table, own, options);
    return (table.links ? writeWithLinks(table, values, write) : write(values)) as Promise<Row>;
  }

  #compile(engine: Engine, query: unknown, values?: SqlValues): Statement {
    if (typeof query === "string") {
      // SQLite would take each "?" for null.
      if (Array.isArray(values) && values.length) {
        throw new TypeError(
          "Cannot run the SQL: expected an object with a value for each :name, got an array",
        );
      }
      return rawStatement(engine, query, values);
    }
    if (!isOperationNodeSource(query)) {
      throw new TypeError(
        `Cannot run ${describe(query)}: expected a builder or SQL`,
      );
    }
    if (values) {
      throw new TypeError(
        "Cannot run a builder with values: they are for SQL in a string",
      );
    }
    return compileBuilder(query.toOperationNode() as RootOperationNode, {
      engine,
      database: this.#table.database,
    }).statement;
  }

  #statement(target: Scope | Database, query: unknown, values?: SqlValues): Statement {
    const statement = this.#compile(target.engine, query, values);
    assertKeepsBoundaries(target, statement.sql);
    return statement;
  }

  /** Runs a builder or SQL on the model's database and gives its rows. */
  async fetchAll<Result = Record<string, unknown>>(
    query: SqlSource<Result>,
    values?: SqlValues,
  ): Promise<Result[]> {
    const target = currentTarget(this.#table.database);
    return (await target.run(this.#statement(target, query, values)))
      .rows as Result[];
  }

  /** Runs a builder or SQL and gives its first row. */
  async fetchOne<Result = Record<string, unknown>>(
    query: SqlSource<Result>,
    values?: SqlValues,
  ): Promise<Result | undefined> {
    return (await this.fetchAll(query, values))[0];
  }

  /** Runs a builder or SQL that reads, and gives its rows one by one. */
  async *fetchStream<Result = Record<string, unknown>>(
    query: SqlSource<Result>,
    values?: SqlValues,
  ): AsyncGenerator<Result, void> {
    const target = currentTarget(this.#table.database);
    for await (
      const rows of target.stream(
        this.#statement(target, query, values),
        STREAM_BATCH,
      )
    ) {
      for (const row of rows) yield row as Result;
    }
  }

  /** Runs a builder or SQL and gives the number of rows that it wrote. */
  async execute(
    query: SqlSource<unknown>,
    values?: SqlValues,
  ): Promise<number> {
    const target = currentTarget(this.#table.database);
    return (await target.run(this.#statement(target, query, values)))
      .affected;
  }
}

limitArguments(ModelQuery, "throw", { fetchStream: 2 });
limitArguments(ModelQuery, "reject", {
  insert: 1,
  bulkInsert: 2,
  upsert: 2,
  fetchAll: 2,
  fetchOne: 2,
  execute: 2,
});
