import { currentTarget, Scope } from "../connections/scope.ts";
import { transaction } from "../connections/transaction.ts";
import type { TableInfo } from "../tables/table-info.ts";

export function isInTransaction({ database }: TableInfo): boolean {
  const target = currentTarget(database);
  return target instanceof Scope && target.depth > 0;
}

/**
 * Makes one write of several statements fail as a single statement would: it stores nothing, and
 * an open transaction can then only roll back.
 */
export function atomically<T>(table: TableInfo, work: () => Promise<T>): Promise<T> {
  const { database } = table;
  if (!isInTransaction(table)) return transaction(work, { database });
  const scope = currentTarget(database) as Scope;
  // Tracked as a whole, so that a transaction does not commit between its statements.
  return scope.track(
    work().catch((cause) => {
      scope.failure ??= { cause };
      throw cause;
    }),
  );
}
