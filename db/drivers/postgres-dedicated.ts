import type { ReservedSql } from "postgres";
import { DatabaseError } from "../errors.ts";
import { within } from "./deadline.ts";
import type { DedicatedSession } from "./driver.ts";
import type { Reached } from "./postgres-pool.ts";
import { postgresSession } from "./postgres-session.ts";

const LOCK_KEY = "1668440440, 1";

async function openSingle({ single }: Reached): Promise<[ReservedSql, () => Promise<void>]> {
  const pool = single();
  const end = () => pool.end({ timeout: 1 });
  try {
    const sql = await pool.reserve();
    return [sql, () => (sql.release(), end())];
  } catch (error) {
    await end();
    throw error;
  }
}

/**
 * Behind a pooler a session's lock would stay with a session that other clients get next. There
 * the lock belongs to a transaction, which a second connection keeps open.
 */
export async function dedicatedPostgres(
  reached: Reached,
  timeout: number,
): Promise<DedicatedSession> {
  const { isBehindPooler } = reached;
  const [sql, end] = await openSingle(reached);
  const session = postgresSession(sql, { mayPrepare: false, isBehindPooler, release: end });
  if (!isBehindPooler) {
    const tryLock = async () =>
      (await sql.unsafe(`select pg_try_advisory_lock(${LOCK_KEY}) as locked`))[0]!.locked;
    return { ...session, tryLock };
  }

  let holder: ReservedSql | undefined;
  let endHolder: (() => Promise<void>) | undefined;
  let isLocked = false;
  return {
    ...session,
    async tryLock() {
      if (!holder) [holder, endHolder] = await openSingle(reached);
      // A higher isolation would keep a snapshot, which `create index concurrently` waits for.
      await holder.unsafe(
        "begin isolation level read committed; set local idle_in_transaction_session_timeout = 0",
      );
      const [answer] = await holder.unsafe(`select pg_try_advisory_xact_lock(${LOCK_KEY}) as got`);
      isLocked = answer!.got;
      if (!isLocked) return (await holder.unsafe("rollback"), false);
      const problem = "Cannot migrate: it takes two of the pooler's connections, and has only one";
      await within(sql.unsafe("select 1"), { timeout, problem });
      return true;
    },
    async script(text) {
      if (isLocked && text !== "rollback") {
        await holder!.unsafe("select 1").catch((cause) => {
          throw new DatabaseError("Cannot migrate: the connection with the lock is lost", {
            cause,
          });
        });
      }
      await session.script(text);
    },
    async release() {
      await end();
      // Left in a transaction, the pooler's own connection would be closed too.
      if (isLocked) await holder!.unsafe("rollback").catch(() => {});
      await endHolder?.();
    },
  };
}
