import { TransactionError } from "../errors.ts";
import { describe } from "../values/check.ts";
import type { Database } from "./database.ts";
import { currentTarget, Scope, scopes } from "./scope.ts";

/** Options of `transaction`. */
export interface TransactionOptions {
  /** The database's name. Default "default". Queries on other databases do not join. */
  database?: string;
  /** Default "read committed". SQLite is always serializable. */
  isolation?: "read committed" | "repeatable read" | "serializable";
}

const isolationLevels = ["read committed", "repeatable read", "serializable"];

/** Runs `work` in the scope, and returns only if everything in it succeeded. */
async function complete<T>(
  scope: Scope,
  work: () => T | Promise<T>,
): Promise<T> {
  let result: T;
  try {
    result = await scopes.run(scope, work);
    await scope.settle();
  } finally {
    scope.state = "ending";
    await scope.settle();
  }
  if (!scope.failure) return result;
  throw new TransactionError(
    "Cannot commit: a query failed in the transaction, so it was rolled back",
    scope.failure,
  );
}

async function outermost<T>(
  database: Database,
  work: () => T | Promise<T>,
  isolation?: string,
): Promise<T> {
  const connection = await database.withDriver((driver) => driver.acquire());
  let isBroken = false;
  try {
    return await between(new Scope(database, connection, 1), work, {
      begin: beginStatements(database, isolation),
      commit: "commit",
      rollback: ["rollback"],
      onFailedRollback: () => isBroken = true,
    });
  } finally {
    await connection.release(isBroken);
  }
}

function beginStatements({ engine }: Database, isolation?: string): string[] {
  // A deferred transaction that reads first cannot wait for the write lock later.
  if (engine === "sqlite") return ["begin immediate"];
  if (!isolation) return ["begin"];
  return engine === "postgres"
    ? [`begin isolation level ${isolation}`]
    : [`set transaction isolation level ${isolation}`, "begin"];
}

interface Boundaries {
  begin: string[];
  commit: string;
  rollback: string[];
  onFailedRollback(cause: unknown): void;
}

async function between<T>(
  scope: Scope,
  work: () => T | Promise<T>,
  boundaries: Boundaries,
): Promise<T> {
  const send = (sql: string) => scope.database.scriptOn(scope.connection, sql);
  try {
    for (const sql of boundaries.begin) await send(sql);
    const result = await complete(scope, work);
    await send(boundaries.commit);
    scope.state = "committed";
    return result;
  } catch (error) {
    scope.state = "rolled back";
    try {
      for (const sql of boundaries.rollback) await send(sql);
    } catch {
      boundaries.onFailedRollback(error);
    }
    throw error;
  }
}

function inside<T>(parent: Scope, work: () => T | Promise<T>): Promise<T> {
  parent.assertUsable();
  const scope = new Scope(parent.database, parent.connection, parent.depth + 1);
  scope.servesAll = parent.servesAll;
  const savepoint = `savepoint crax_${scope.depth}`;
  const statements = parent.depth === 0
    ? {
      begin: beginStatements(parent.database),
      commit: "commit",
      rollback: ["rollback"],
    }
    : {
      begin: [savepoint],
      commit: `release ${savepoint}`,
      rollback: [`rollback to ${savepoint}`, `release ${savepoint}`],
    };
  return parent.track(parent.nested.hold(async () => {
    parent.assertUsable();
    // A deadlock on MySQL undoes the whole transaction, and its savepoints with it.
    const onFailedRollback = (cause: unknown) => parent.failure ??= { cause };
    return await between(scope, work, { ...statements, onFailedRollback });
  }));
}

/**
 * Runs `work` in a transaction, which every query made inside it joins. It commits when `work`
 * returns and rolls back when it throws. Inside another transaction it is a savepoint.
 */
export async function transaction<T>(
  work: () => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  const { database = "default", isolation } = options;
  if (typeof work !== "function") {
    throw new TypeError(`Cannot begin a transaction: expected a function, got ${describe(work)}`);
  }
  if (isolation !== undefined && !isolationLevels.includes(isolation)) {
    throw new TypeError(
      `Cannot begin a transaction: "isolation" must be one of ${isolationLevels.join(", ")}`,
    );
  }
  const target = currentTarget(database);
  if (!(target instanceof Scope)) {
    return await outermost(target, work, isolation);
  }
  if (isolation) {
    throw new TransactionError(
      "Cannot set the isolation: the transaction is nested",
    );
  }
  return await inside(target, work);
}
