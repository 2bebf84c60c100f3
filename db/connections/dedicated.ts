import type { Engine } from "../schema/table.ts";
import { encodeLoose } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";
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
  /** Sends every model query made inside `work` to this session. */
  use<T>(
    work: () => T | Promise<T>,
    options?: { inTransaction?: boolean },
  ): Promise<T>;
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
  return {
    engine,
    script: (sql) => database.scriptOn(connection, sql),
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
    async use(work, { inTransaction = false } = {}) {
      const scope = new Scope(database, connection, inTransaction ? 1 : 0);
      scope.servesAll = true;
      try {
        const result = await scopes.run(scope, work);
        await scope.settle();
        if (scope.failure) throw scope.failure.cause;
        return result;
      } finally {
        scope.state = "ending";
      }
    },
    release: () => released ??= Promise.resolve(connection.release()),
  };
}
