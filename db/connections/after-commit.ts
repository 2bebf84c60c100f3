import { describe } from "../values/check.ts";
import { currentTarget, type Deferred, scopes } from "./scope.ts";

/** Options of `afterCommit`. */
export interface AfterCommitOptions {
  /** Waits only for this database's transaction. By default it waits for all that are open. */
  database?: string;
}

/** Leaves the work with the innermost transaction that it waits for. False if there is none. */
function wait(deferred: Deferred): boolean {
  const { database } = deferred;
  for (let scope = scopes.getStore(); scope; scope = scope.outer) {
    if (scope.depth === 0 || scope.state === "committed") continue;
    if (database !== undefined && !scope.servesAll && scope.database.name !== database) continue;
    // The list of a scope that has been rolled back is never read.
    (scope.deferred ??= []).push(deferred);
    return true;
  }
  return false;
}

/** Hands callbacks to the transaction around the caller, and runs the others in order. */
export async function passOn(all: readonly Deferred[]): Promise<void> {
  for (const { callback } of all.filter((deferred) => !wait(deferred))) {
    try {
      await callback();
    } catch (error) {
      // Throwing would report a transaction as failed that has been committed.
      console.error("An afterCommit callback failed:", error);
    }
  }
}

/**
 * Calls `callback` once the open transaction has committed, and never if it rolls back. Outside a
 * transaction it calls it at once, and the promise waits for it. What it throws is logged.
 */
export function afterCommit(
  callback: () => unknown,
  { database }: AfterCommitOptions = {},
): Promise<void> {
  if (typeof callback !== "function") {
    throw new TypeError(`Cannot wait for a commit: expected a function, got ${describe(callback)}`);
  }
  // Refuses a misspelt name, which would run the callback before the commit.
  if (database !== undefined) currentTarget(database);
  return passOn([{ callback, database }]);
}
