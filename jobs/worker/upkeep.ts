import { type JobState, StoredJob } from "../table/models.ts";
import { expire, nextExpiry } from "./expiry.ts";
import type { Leases } from "./leases.ts";
import type { Schedule } from "./schedules.ts";

const UNLEASED: JobState[] = ["scheduled", "relayed", "done", "cancelled"];
/** Rows that run out close together are moved on together. */
const SHORTEST_WAIT = 20;

/** The step that every worker repeats besides running jobs. It gives the wait until the next. */
export function upkeep(
  leases: Leases,
  { schedules, onError }: { schedules: readonly Schedule[]; onError: (error: unknown) => void },
): () => Promise<number> {
  const { clock } = leases;
  const heartbeat = leases.duration / 3;
  let adjusted = performance.now();
  let hasFailed = false;
  let spareUntil = 0;

  async function step(): Promise<number> {
    if (hasFailed || performance.now() - adjusted > heartbeat) {
      await clock.adjust();
      adjusted = performance.now();
    }
    // After an outage every lease looks neglected. Live workers get a moment to renew theirs.
    if (hasFailed) spareUntil = performance.now() + heartbeat;
    const now = clock.now();
    const times = [];
    for (const schedule of schedules) {
      times.push(await schedule.tick(now).catch(onError) ?? Infinity);
    }
    if (await expire(performance.now() < spareUntil ? UNLEASED : [...UNLEASED, "running"], now)) {
      return 0;
    }
    const next = Math.min(await nextExpiry(now), ...times);
    return Math.max(next - clock.now().getTime(), SHORTEST_WAIT);
  }

  return () =>
    step().then((wait) => (hasFailed = false, wait), (error) => {
      hasFailed = true;
      throw error;
    });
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
