import { wakeUp } from "@crax/db";
import { FORMAT, type JobState, StoredJob, topicOf } from "../table/models.ts";
import { BATCH } from "./batches.ts";
import { withRows } from "./take.ts";

const LOST = "The worker stopped answering during this attempt, and its lease ran out";

async function moveOn(ids: string[], now: Date): Promise<void> {
  const among = (some: string[]) => StoredJob.query.where("id", "in", some);
  const rows = await among(ids).select("id", "queue", "state", "attempts", "max_attempts").all();
  const idsIn = (states: JobState[], isSpent?: boolean) =>
    rows.filter((row) =>
      states.includes(row.state) &&
      (isSpent === undefined || isSpent === row.attempts >= row.max_attempts)
    ).map(({ id }) => id);
  const steps: [string[], (query: ReturnType<typeof among>) => Promise<number>][] = [
    [idsIn(["scheduled", "relayed"]), (due) => due.update({ state: "ready", expires_at: null })],
    [
      idsIn(["running"], false),
      (lost) => lost.update({ state: "ready", expires_at: null, error: LOST }),
    ],
    // A job that kills its workers must not do so for ever.
    [idsIn(["running"], true), (spent) =>
      spent.update({
        state: "failed",
        expires_at: null,
        error: LOST,
        unique_key: null,
        finished_at: now,
      })],
    [idsIn(["done", "cancelled"]), (old) => old.delete()],
  ];
  for (const [some, change] of steps) if (some.length > 0) await change(among(some));
  const revived = rows.filter(({ state }) => state !== "done" && state !== "cancelled");
  for (const queue of new Set(revived.map(({ queue }) => queue))) wakeUp(topicOf(queue));
}

/**
 * Moves on the rows in these states whose time has run out: it readies delayed jobs and those of dead
 * workers, and prunes finished ones. Tells whether there may be more.
 */
export async function expire(states: readonly JobState[], now: Date): Promise<boolean> {
  const sql = `where expires_at <= :now and format = ${FORMAT} and lower(state) in (:states) ` +
    `order by expires_at limit ${BATCH}`;
  const selection = { sql, values: { now, states }, index: "crax_job_expires_at_idx" };
  return await withRows(selection, async (ids) => (await moveOn(ids, now), ids.length)) === BATCH;
}

/** When the next row runs out after this time. */
export async function nextExpiry(now: Date): Promise<number> {
  return (await StoredJob.query.where("expires_at", ">", now).min("expires_at"))?.getTime() ??
    Infinity;
}
