import { topicOf } from "../table/models.ts";
import { BATCH } from "./batches.ts";
import type { Leases } from "./leases.ts";
import { type Loop, startLoop } from "./loop.ts";
import type { Runner } from "./runner.ts";
import { nextIn } from "./take.ts";

/** What a source of jobs is given. */
export interface Intake {
  readonly leases: Leases;
  readonly runner: Runner;
  readonly pollInterval: number;
  readonly onError: (error: unknown) => void;
}

/** Claims as many of a queue's rows as there are free places. None is held while it waits. */
export async function takeFromTable(
  queue: string,
  concurrency: number,
  { leases, runner, pollInterval, onError }: Intake,
): Promise<Loop> {
  let free = concurrency;
  let hasMore = false;

  async function fill(): Promise<number | void> {
    const limit = Math.min(free, BATCH);
    if (limit === 0) return void (hasMore = true);
    const claims = await leases.claim(nextIn(queue, runner.names, limit));
    free -= claims.length;
    hasMore = claims.length === limit;
    for (const claim of claims) runner.start(claim).ran.then(release);
    if (hasMore && free > 0) return 0;
  }

  async function release(): Promise<void> {
    free++;
    if (hasMore) (await loop).wake();
  }

  const loop = startLoop(fill, { pollInterval, onError, topic: topicOf(queue) });
  return await loop;
}
