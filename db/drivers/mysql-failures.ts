import { TransactionError } from "../errors.ts";
import type { Connection } from "./driver.ts";
import type { MysqlSession } from "./mysql-session.ts";
import { takingTurns } from "./turns.ts";

// The server hangs up after this error, which the driver does not count as fatal.
const PACKET_TOO_LARGE = 1153;
// After a failover the old primary keeps its sessions, and only a new one finds the new primary.
const READ_ONLY = [1290, 1836];

/** Whether the session that gave this error should be replaced. */
export function spoilsSession(error: unknown): boolean {
  const { fatal, errno } = Object(error);
  return fatal === true || errno === PACKET_TOO_LARGE || READ_ONLY.includes(errno);
}

/**
 * A deadlock ends the transaction at once, and each statement queued behind it would then commit by
 * itself. So after any failure this takes nothing but a rollback, as PostgreSQL does.
 */
export function haltingOnFailure(session: MysqlSession): Connection {
  const inTurn = takingTurns();
  let failure: { cause: unknown } | undefined;
  let isSpoilt = false;
  const guarded = <T>(work: () => T | Promise<T>, isRollback = false) =>
    inTurn(async () => {
      if (failure && !isRollback) {
        throw new TransactionError(
          "Cannot run the query: an earlier one failed in this transaction",
          failure,
        );
      }
      try {
        await session.finishStream().catch((error) => isRollback || Promise.reject(error));
        const result = await work();
        failure = undefined;
        return result;
      } catch (cause) {
        failure ??= { cause };
        isSpoilt ||= spoilsSession(cause);
        throw cause;
      }
    });
  return {
    run: (statement) => guarded(() => session.run(statement)),
    script: (sql) => guarded(() => session.script(sql), sql.startsWith("rollback")),
    async *stream(statement, size) {
      await guarded(() => {});
      yield* session.stream(statement, size);
    },
    release: (isBroken) => session.release(isBroken || isSpoilt),
  };
}
