import { topicOf } from "../table/models.ts";
import { BATCH } from "./batches.ts";
import type { Claim, Leases } from "./leases.ts";
import { startLoop } from "./loop.ts";
import type { Runner } from "./runner.ts";
import { nextIn } from "./take.ts";

/** What a source of jobs is given. */
export interface Intake {
  readonly leases: Leases;
  readonly runner: Runner;
  readonly pollInterval: number;
  readonly prefetch: number;
  readonly onError: (error: unknown) => void;
}

/** The longest that a job is held before it begins, where the lease allows as much. */
const LONGEST_HOLD = 1_000;

/**
 * Claims as many of a queue's rows as there are free places. With `prefetch` it claims more, but only
 * as many as it has just got through, and gives back what it does not begin soon.
 */
export async function takeFromTable(
  queue: string,
  concurrency: number,
  { leases, runner, pollInterval, prefetch, onError }: Intake,
): Promise<{ stop(): Promise<void> }> {
  const hold = Math.min(LONGEST_HOLD, leases.duration / 10);
  const held: Claim[] = [];
  let free = concurrency;
  let hasMore = false;
  let claimedAt = 0;
  let pace = 0;

  function begin(): void {
    for (const claim of held.splice(0, free)) {
      free--;
      runner.start(claim).ran.then(release);
    }
  }

  function release(): void {
    free++;
    pace++;
    // After a stall, what is held may belong to another worker.
    if (performance.now() - claimedAt <= hold) begin();
    if (held.length === 0 ? hasMore : free > 0) loop.then(({ wake }) => wake());
  }

  async function fill(): Promise<number | void> {
    const age = performance.now() - claimedAt;
    if (held.length > 0 && age <= hold) return hasMore = true, hold - age + 1;
    if (age > hold) pace = 0;
    if (held.length > 0) await leases.giveBack(held.splice(0));
    if (free === 0) return void (hasMore = true);
    const limit = Math.min(free + Math.min(prefetch, 2 * pace), BATCH);
    pace = 0;
    held.push(...await leases.claim(nextIn(queue, runner.names, limit)));
    claimedAt = performance.now();
    hasMore = held.length === limit;
    begin();
    if (held.length > 0) return hold;
    if (hasMore && free > 0) return 0;
  }

  const loop = startLoop(fill, { pollInterval, onError, topic: topicOf(queue) });
  const { stop } = await loop;
  return { stop: () => stop().then(() => leases.giveBack(held.splice(0))).catch(onError) };
}
