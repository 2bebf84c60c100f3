import {
  callback,
  type Check,
  check,
  checkOptions,
  integer,
  LONGEST_TIMER,
  word,
} from "../checks.ts";
import type { Definition } from "../definition.ts";
import { definitionsOf } from "../job.ts";
import type { JobWorker, JobWorkerOptions } from "../options.ts";
import { EXPIRY_TOPIC } from "../table/models.ts";
import { BATCH } from "./batches.ts";
import { takeFromBullmq } from "./bullmq.ts";
import { takeFromTable } from "./intake.ts";
import { Leases } from "./leases.ts";
import { errorPrinter, printEntry } from "./log.ts";
import { startLoop } from "./loop.ts";
import { Runner } from "./runner.ts";
import type { Schedule } from "./schedules.ts";
import { describeStrays, upkeep } from "./upkeep.ts";

const places = integer(1, 10_000);

const checks: Record<keyof JobWorkerOptions, Check> = {
  jobs: () => undefined,
  concurrency: places,
  queues: check(
    "an object from queue name to concurrency",
    (value) =>
      Object.getPrototypeOf(value ?? 0) === Object.prototype &&
      Object.entries(value!).every(([name, count]) => !word(name) && !places(count)),
  ),
  only: check("a list of queue names", (value) => Array.isArray(value) && !value.some(word)),
  prefetch: integer(0, BATCH),
  lease: integer(100, LONGEST_TIMER),
  pollInterval: integer(1, LONGEST_TIMER),
  shutdownTimeout: integer(0, LONGEST_TIMER),
  bullmq: check('{ library, client }: the "bullmq" module and a node-redis client', (value) => {
    const { library, client } = Object(value);
    return !callback(library?.createNodeRedisClient) && !callback(client?.duplicate);
  }),
  around: callback,
  log: callback,
  onError: callback,
};

/** Every known queue, with a concurrency of 0 if `only` leaves it out. */
function queuesOf(jobs: Definition[], options: JobWorkerOptions): Map<string, number> {
  const { concurrency = 5, queues = {}, only } = options;
  const all = new Map([
    ...jobs.map(({ queue }) => [queue, concurrency] as const),
    ...Object.entries(queues),
  ]);
  const unknown = only?.find((queue) => !all.has(queue));
  if (unknown) {
    const known = [...all.keys()].join(", ");
    throw new TypeError(`Cannot start worker: there is no queue "${unknown}". Known: ${known}`);
  }
  for (const queue of all.keys()) if (only && !only.includes(queue)) all.set(queue, 0);
  return all;
}

async function schedulesOf(jobs: Definition[], now: Date): Promise<Schedule[]> {
  const scheduled = jobs.filter(({ schedule }) => schedule);
  if (scheduled.length === 0) return [];
  const { Schedule } = await import("./schedules.ts");
  const schedules = scheduled.map((job) => new Schedule(job));
  for (const schedule of schedules) await schedule.register(now);
  return schedules;
}

export async function openWorker(options: JobWorkerOptions): Promise<JobWorker> {
  checkOptions("Cannot start worker", options, checks);
  const { lease = 30_000, pollInterval = 500, shutdownTimeout = 25_000, bullmq } = options;
  const { around, log = printEntry, onError: report = errorPrinter() } = options;
  const jobs = definitionsOf(options.jobs);
  const queues = queuesOf([...jobs.values()], options);

  function onError(error: unknown): void {
    try {
      report(error);
    } catch (failure) {
      console.error("The job worker's onError failed:", failure);
    }
  }

  const leases = new Leases(lease);
  const runner = new Runner(jobs, { leases, around, log, onError });
  await leases.clock.adjust();
  const schedules = await schedulesOf([...jobs.values()], leases.clock.now());
  const strays = await describeStrays(runner.names, [...queues.keys()]);
  if (strays) onError(`Cannot run some jobs, which are kept for a worker that can: ${strays}`);

  const parts: { stop(): Promise<void> }[] = [];
  let stopping: Promise<void> | undefined;
  const stop = () =>
    stopping ??= runner.stop(Promise.allSettled(parts.map((part) => part.stop())), shutdownTimeout);
  try {
    const intake = { leases, runner, pollInterval, prefetch: options.prefetch ?? 0, onError };
    const step = upkeep(schedules, intake);
    parts.push(await startLoop(step, { pollInterval, onError, topic: EXPIRY_TOPIC }));
    for (const [queue, concurrency] of jobs.size > 0 ? queues : []) {
      if (bullmq) parts.push(await takeFromBullmq(queue, concurrency, { ...intake, bullmq }));
      else if (concurrency > 0) parts.push(await takeFromTable(queue, concurrency, intake));
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return { stop, [Symbol.asyncDispose]: stop };
}
