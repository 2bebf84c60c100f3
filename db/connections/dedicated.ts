import type { Result, Statement } from "../drivers/driver.ts";
import type { Engine } from "../schema/table.ts";
import { encodeLoose } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";
import { passOn } from "./after-commit.ts";
import type { Database } from "./database.ts";
import { rawStatement } from "./raw.ts";
import { Scope, scopes } from "./scope.ts";

/** A session of its own, outside the pool, for changing the schema. */
export interface DedicatedConnection {
  readonly engine: Engine;
  /** Runs any number of statements without parameters. */
  script(sql: string): Promise<void>;
  /** Runs one statement. An array fills the engine's own placeholders, an object each `:name`. */
  query(
    sql: string,
    values?: readonly unknown[] | Record<string, unknown>,
  ): Promise<{ rows: Row[]; affected: number }>;
  /** Runs a statement whose values are encoded already. */
  run(statement: Statement): Promise<Result>;
  /** Gives the rows in batches of about `size`. PostgreSQL needs a transaction for it. */
  stream(statement: Statement, size: number): AsyncIterable<Row[]>;
  /** Sends every model query made inside `work` to this session. */
  use<T>(
    work: () => T | Promise<T>,
    options?: { inTransaction?: boolean },
  ): Promise<T>;
  /** Takes the lock of migrations if it is free, and holds it until the session ends. */
  tryLock(): Promise<boolean>;
  /** Ends the session, and with it any open transaction and lock. */
  release(): Promise<void>;
}

export async function dedicatedConnection(
  database: Database,
): Promise<DedicatedConnection> {
  const { engine } = database;
  const session = await database.withDriver((driver) => driver.dedicated());
  // The schema changes under this session, so nothing stays prepared.
  const connection: typeof session = {
    ...session,
    run: (statement) => session.run({ ...statement, reusable: false }),
  };
  let released: Promise<void> | undefined;
  // The scopes that have run in the transaction which a script will end.
  const uncommitted: Scope[] = [];

  async function use<T>(work: () => T | Promise<T>, { inTransaction = false } = {}): Promise<T> {
    const scope = new Scope(database, connection, inTransaction ? 1 : 0);
    scope.servesAll = true;
    if (inTransaction) uncommitted.push(scope);
    try {
      const result = await scopes.run(scope, work);
      await scope.settle();
      if (scope.failure) throw scope.failure.cause;
      return result;
    } finally {
      scope.state = "ending";
    }
  }

  return {
    engine,
    async script(sql) {
      const ended = sql === "commit" || sql === "rollback" ? uncommitted.splice(0) : [];
      await database.scriptOn(connection, sql);
      const deferred = sql === "commit" ? ended.flatMap((scope) => scope.deferred ?? []) : [];
      if (deferred.length) await use(() => passOn(deferred));
    },
    async query(sql, values = []) {
      const statement = Array.isArray(values)
        ? {
          sql,
          parameters: values.map((value, at) => encodeLoose(engine, `$${at + 1}`, value)),
        }
        : rawStatement(engine, sql, values as Record<string, unknown>);
      const { rows, affected } = await database.runOn(connection, statement);
      return { rows, affected };
    },
    run: async (statement) => await database.runOn(connection, statement),
    stream: (statement, size) => database.streamOn(connection, statement, size),
    use,
    tryLock: () => database.withDriver(() => session.tryLock?.() ?? true),
    release: () => released ??= Promise.resolve(connection.release()),
  };
}
