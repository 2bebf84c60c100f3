import { TransactionError } from "../errors.ts";
import type { Database } from "./database.ts";
import { Scope } from "./scope.ts";

const LEADING_COMMENTS = /^(?:\s|(?:--|#)[^\n]*|\/\*[^]*?\*\/)+/;
const CONTROLS =
  /^(?:begin(?!\s+not\s+atomic)|start\s+transaction|commit|end|rollback|abort|savepoint|release)\b/i;
const COMMITS_ON_MYSQL =
  /^(?:(?:create|drop)(?!\s+temporary)|alter|rename|truncate|lock|grant|revoke|optimize|repair|flush|analyze\s+table)\b/i;

/** Refuses SQL that would begin or end a transaction without `transaction` knowing of it. */
export function assertKeepsBoundaries(target: Scope | Database, sql: string): void {
  const text = sql.replace(LEADING_COMMENTS, "");
  const [control] = CONTROLS.exec(text) ?? [];
  if (control) {
    throw new TransactionError(
      `Cannot run "${control}" as SQL: use transaction(), nested if need be`,
    );
  }
  // A migration on MySQL keeps its own account of what has been committed.
  const isInTransaction = target instanceof Scope && target.depth > 0 && !target.servesAll;
  const [verb] = isInTransaction && target.engine === "mysql" && COMMITS_ON_MYSQL.exec(text) || [];
  if (verb) {
    throw new TransactionError(
      `Cannot run "${verb}" in a transaction: MySQL would commit the work so far`,
    );
  }
}
