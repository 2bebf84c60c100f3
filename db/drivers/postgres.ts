import {
  BEGIN_STREAM,
  type Connection,
  type Driver,
  type Result,
  type Statement,
} from "./driver.ts";
import { dedicatedPostgres } from "./postgres-dedicated.ts";
import { reachPostgres } from "./postgres-pool.ts";
import { postgresSession, resultOf, runUnprepared, sendPrepared } from "./postgres-session.ts";
import type { Settings } from "./settings.ts";

const RESULT_CHANGED = "0A000";
// A value no longer has the type of its column, or a pooler has lost or kept the statement.
const MAY_BE_STALE = [RESULT_CHANGED, "42804", "42883", "26000", "42P05"];

export async function openPostgres(settings: Settings): Promise<Driver> {
  const reached = await reachPostgres(settings);
  const { pool, isBehindPooler } = reached;
  const mayPrepare = settings.prepare ?? !isBehindPooler;
  // The driver and poolers know a statement by its text, so a new mark has them all prepared anew.
  let currentMark = "";

  function run(statement: Statement): Promise<Result> {
    if (!mayPrepare || !statement.reusable) return runUnprepared(pool, statement);
    const mark = currentMark;
    return sendPrepared(pool, statement, mark).then(
      (answer) => resultOf(answer, statement),
      async (error) => {
        if (!MAY_BE_STALE.includes(error?.code)) throw error;
        // The statement was a transaction of its own, so its failure has left nothing behind.
        const result = await runUnprepared(pool, statement);
        if (error.code === RESULT_CHANGED && mark === currentMark) {
          currentMark = `\n-- ${crypto.randomUUID().slice(0, 8)}`;
        }
        return result;
      },
    );
  }

  // When all connections are busy the driver queues a query behind another, with no time limit. If
  // that one waits for a transaction which waits for this one, none would ever end.
  const pipelining = pool.options as { max_pipeline?: number };
  const depth = pipelining.max_pipeline;
  let held = 0;

  async function acquire(): Promise<Connection> {
    const reserved = await pool.reserve();
    if (held++ === 0) pipelining.max_pipeline = 1;
    const release = () => {
      if (--held === 0) pipelining.max_pipeline = depth;
      reserved.release();
    };
    return postgresSession(reserved, { mayPrepare, isBehindPooler, release });
  }

  return {
    run,
    async *stream(statement, size) {
      const session = await acquire();
      try {
        await session.script(BEGIN_STREAM);
        yield* session.stream(statement, size);
      } finally {
        await (session.script("rollback") as Promise<void>).catch(() => {});
        session.release();
      }
    },
    acquire,
    // A pooler would give the listening session to other clients.
    listen: isBehindPooler ? undefined : (channel, hear) => pool.listen(channel, hear),
    dedicated: () => dedicatedPostgres(reached, settings.timeout),
    close: () => pool.end({ timeout: settings.timeout / 1000 }),
  };
}
