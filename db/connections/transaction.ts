import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseError, TransactionConflictError, TransactionError } from "../errors.ts";
import { describe } from "../values/check.ts";
import { passOn } from "./after-commit.ts";
import type { Database } from "./database.ts";
import { currentTarget, type Deferred, Scope, scopes } from "./scope.ts";

/** Options of `transaction`. */
export interface TransactionOptions {
  /** The database's name. Default "default". Queries on other databases do not join. */
  database?: string;
  /** Default "read committed". SQLite is always serializable. */
  isolation?: "read committed" | "repeatable read" | "serializable";
  /** How often to run `work` again after a deadlock or serialization failure. Default 0. */
  retries?: number;
}

interface Committed<T> {
  result: T;
  deferred: Deferred[] | undefined;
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
  } catch (error) {
    scope.state = "ending";
    await scope.settle();
    // The statements that were queued behind a conflict fail too, and one may be heard first.
    const first = scope.failure?.cause;
    throw error instanceof DatabaseError && first instanceof TransactionConflictError
      ? first
      : error;
  }
  scope.state = "ending";
  await scope.settle();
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
): Promise<Committed<T>> {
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
): Promise<Committed<T>> {
  const send = (sql: string) => scope.database.scriptOn(scope.connection, sql);
  try {
    for (const sql of boundaries.begin) await send(sql);
    const result = await complete(scope, work);
    await send(boundaries.commit);
    scope.state = "committed";
    return { result, deferred: scope.deferred };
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

function inside<T>(parent: Scope, work: () => T | Promise<T>): Promise<Committed<T>> {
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

/** Looks through causes, since `work` may have caught the conflict or wrapped it. */
function isConflict(error: unknown): boolean {
  for (const seen = new Set(); error instanceof Error && !seen.has(error); error = error.cause) {
    if (error instanceof TransactionConflictError) return true;
    seen.add(error);
  }
  return false;
}

async function retrying<T>(attempt: () => Promise<T>, retries: number): Promise<T> {
  for (let failures = 0;; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (failures >= retries || !isConflict(error)) throw error;
    }
    // A random pause keeps the rivals from meeting again.
    await sleep((1 + Math.random()) * Math.min(10 * 2 ** failures, 500));
  }
}

/**
 * Runs `work` in a transaction, which every query made inside it joins. It commits when `work`
 * returns and rolls back when it throws. Inside another transaction it is a savepoint.
 */
export async function transaction<T>(
  work: () => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  const { database = "default", isolation, retries = 0 } = options;
  if (typeof work !== "function") {
    throw new TypeError(`Cannot begin a transaction: expected a function, got ${describe(work)}`);
  }
  if (isolation !== undefined && !isolationLevels.includes(isolation)) {
    throw new TypeError(
      `Cannot begin a transaction: "isolation" must be one of ${isolationLevels.join(", ")}`,
    );
  }
  if (!Number.isInteger(retries) || retries < 0) {
    throw new TypeError('Cannot begin a transaction: "retries" must be an integer from 0 up');
  }
  const target = currentTarget(database);
  const isScope = target instanceof Scope;
  if (isScope && isolation) {
    throw new TransactionError("Cannot set the isolation: the transaction is nested");
  }
  const attempt = () => isScope ? inside(target, work) : outermost(target, work, isolation);
  // A savepoint cannot be retried: the snapshot and the locks are those of the whole transaction.
  const mayRetry = retries > 0 && !(isScope && target.depth > 0);
  const { result, deferred } = await (mayRetry ? retrying(attempt, retries) : attempt());
  if (deferred) await passOn(deferred);
  return result;
}
