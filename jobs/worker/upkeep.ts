import { type JobState, StoredJob } from "../table/models.ts";
import { expire, nextExpiry } from "./expiry.ts";
import type { Intake } from "./intake.ts";
import type { Schedule } from "./schedules.ts";

const UNLEASED: JobState[] = ["scheduled", "relayed", "done", "cancelled"];
/** Rows that run out close together are moved on together. */
const SHORTEST_WAIT = 20;

/** The step that every worker repeats besides running jobs. It gives the wait until the next. */
export function upkeep(
  schedules: readonly Schedule[],
  { leases, pollInterval, onError }: Intake,
): () => Promise<number> {
  const { clock } = leases;
  const heartbeat = leases.duration / 3;
  let adjusted = performance.now();
  let lastSuccess = adjusted;
  let spareUntil = 0;

  return async () => {
    const start = performance.now();
    if (start - adjusted > heartbeat) {
      await clock.adjust();
      adjusted = start;
    }
    // After an outage or a stall every lease looks neglected. Live workers get a moment to renew.
    if (performance.now() - lastSuccess > heartbeat + pollInterval) {
      spareUntil = performance.now() + heartbeat;
    }
    const now = clock.now();
    const times = [];
    for (const schedule of schedules) {
      times.push(await schedule.tick(now).catch(onError) ?? Infinity);
    }
    const states: JobState[] = performance.now() < spareUntil ? UNLEASED : [...UNLEASED, "running"];
    const hasMore = await expire(states, now);
    lastSuccess = start;
    if (hasMore) return 0;
    const next = Math.min(await nextExpiry(now), ...times);
    return Math.max(next - clock.now().getTime(), SHORTEST_WAIT);
  };
}

/** Says which jobs wait for a name or a queue that this worker does not have. */
export async function describeStrays(
  names: readonly string[],
  queues: readonly string[],
): Promise<string | undefined> {
  const ready = StoredJob.query.where({ state: "ready" });
  const strays = [
    ...[...await ready.where("name", "not in", names).countBy("name")]
      .map(([name, count]) => `${count} named "${name}"`),
    ...[...await ready.where("queue", "not in", queues).countBy("queue")]
      .map(([queue, count]) => `${count} in queue "${queue}"`),
  ];
  return strays.length > 0 ? strays.join(", ") : undefined;
}
