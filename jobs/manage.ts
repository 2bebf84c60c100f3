import { wakeUp } from "@crax/db";
import { DAY } from "./definition.ts";
import { decodeInput } from "./table/input.ts";
import { FORMAT, type JobState, StoredJob, topicOf, WAITING } from "./table/models.ts";

/** How many jobs of a queue are in a state. */
export interface JobCount {
  /** The queue's name. */
  queue: string;
  /** The state. */
  state: JobState;
  /** At least 1. */
  count: number;
}

/** A job that waits. */
export interface PendingJob {
  /** Its id. */
  id: string;
  /** Its name. */
  name: string;
  /** Its queue. */
  queue: string;
  /** What it was enqueued with. */
  input: unknown;
  /** When it is due. */
  runAt: Date;
  /** How many attempts it has had. */
  attempts: number;
}

/** Counts the stored jobs by queue and state. */
export function jobCounts(): Promise<JobCount[]> {
  return StoredJob.query.fetchAll(
    StoredJob.table.select(["queue", "state"])
      .select(({ fn }) => fn.countAll<number>().as("count"))
      .groupBy(["state", "queue"]).orderBy("queue").orderBy("state"),
  );
}

/** All the jobs that wait, delayed ones too, in the order of their time. Meant for tests. */
export async function pendingJobs(): Promise<PendingJob[]> {
  const rows = await StoredJob.query.where("state", "in", WAITING).where({ format: FORMAT })
    .orderBy("run_at").all();
  return rows.map(({ id, name, queue, input, run_at: runAt, attempts }) => (
    { id, name, queue, input: decodeInput(input), runAt, attempts }
  ));
}

/**
 * Gives a failed or cancelled job one more attempt at least, or brings a scheduled one forward.
 * False if there is no such job in one of those states.
 */
export async function retryJob(id: string): Promise<boolean> {
  const stopped = StoredJob.query.where({ id })
    .where("state", "in", ["failed", "cancelled", "scheduled"]);
  const row = await stopped.select("queue", "attempts", "max_attempts").first();
  if (!row) return false;
  const changed = await stopped.where({ attempts: row.attempts }).update({
    state: "ready",
    max_attempts: Math.max(row.max_attempts, row.attempts + 1),
    run_at: new Date(),
    expires_at: null,
    finished_at: null,
  });
  wakeUp(topicOf(row.queue));
  return changed > 0;
}

/**
 * Cancels a job that waits, runs or has failed, and has it pruned a day later. A running one gets
 * its signal at the next heartbeat. False if there is no such job in one of those states.
 */
export async function cancelJob(id: string): Promise<boolean> {
  const changed = await StoredJob.query.where({ id })
    .where("state", "in", [...WAITING, "running", "failed"]).update({
      state: "cancelled",
      unique_key: null,
      finished_at: new Date(),
      expires_at: new Date(Date.now() + DAY),
    });
  return changed > 0;
}
