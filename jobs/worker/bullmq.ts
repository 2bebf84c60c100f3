import type { BullmqOptions } from "../options.ts";
import { type JobRow, StoredJob, topicOf } from "../table/models.ts";
import { endsWithin } from "./alarm.ts";
import { BATCH, inBatches } from "./batches.ts";
import type { Intake } from "./intake.ts";
import { waitingAmong } from "./leases.ts";
import { startLoop } from "./loop.ts";
import { nextIn, take } from "./take.ts";

interface Emitter {
  on(event: "error", listener: (error: unknown) => void): unknown;
}

interface RedisClient extends Emitter {
  readonly isOpen: boolean;
  readonly isReady: boolean;
  destroy(): void;
}

/** The part of BullMQ that is used. */
interface Library {
  createNodeRedisClient(client: RedisClient): Emitter;
  Queue: new (name: string, options: object) => Emitter & {
    add(name: string, data: object, options: object): Promise<unknown>;
    close(): Promise<void>;
  };
  Worker: new (
    name: string,
    process: (message: { data: { id: string } }) => Promise<void>,
    options: object,
  ) => Emitter & { close(force: boolean): Promise<void> };
}

/** BullMQ's `close` waits for a Redis that may never come back. */
const CLOSE_TIMEOUT = 1_000;
const LONGEST_TRUST = 10 * 60_000;
/** BullMQ's priorities start at 1. */
const PRIORITY_SHIFT = 1001;

/**
 * Relays a queue's ready rows to BullMQ, and with a concurrency above 0 runs what comes back. A
 * message holds only an id: the row stays the truth, and is relayed again if the message is lost.
 */
export async function takeFromBullmq(
  queue: string,
  concurrency: number,
  { leases, runner, pollInterval, onError, bullmq }: Intake & { bullmq: BullmqOptions },
): Promise<{ stop(): Promise<void> }> {
  const library = bullmq.library as Library;
  const client = bullmq.client.duplicate() as RedisClient;
  const connection = library.createNodeRedisClient(client);
  const shared = { connection, prefix: bullmq.prefix ?? "crax" };
  const name = encodeURIComponent(queue);
  const messages = new library.Queue(name, shared);
  let isStopping = false;

  const add = (row: Pick<JobRow, "id" | "name" | "priority" | "attempts">) =>
    messages.add(row.name, { v: 1, id: row.id }, {
      // BullMQ ignores an id that it still has.
      jobId: `${row.id}-${row.attempts}`,
      priority: row.priority + PRIORITY_SHIFT,
      removeOnComplete: true,
      removeOnFail: true,
    });

  async function relay(): Promise<number | void> {
    if (!client.isReady) return 50;
    const rows = await take(nextIn(queue, runner.names, BATCH), {
      set: "state = 'relayed', expires_at = :until",
      values: { until: leases.clock.now(leases.duration) },
      returning: ["id", "name", "priority", "attempts", "run_at"],
    });
    if (rows.length === 0) return;
    // Over node-redis, `addBulk` fails for good once a restart has made Redis forget its scripts.
    // `add` sends the script again, which the first row does for all.
    const adding = add(rows[0]!).then(() => Promise.all(rows.slice(1).map(add)));
    if (await endsWithin(adding, leases.duration)) await adding;
    await trustLonger(rows);
    if (rows.length === BATCH) return 0;
  }

  /** The longer jobs have waited, the less often they are offered again. */
  async function trustLonger(rows: { id: string; run_at: Date }[]): Promise<void> {
    const age = leases.clock.now().getTime() - Math.max(...rows.map((row) => row.run_at.getTime()));
    if (age < 4 * leases.duration) return;
    await StoredJob.query.where("id", "in", rows.map(({ id }) => id)).where({ state: "relayed" })
      .update({ expires_at: leases.clock.now(Math.min(age / 4, LONGEST_TRUST)) });
  }

  const starting = new Set<Promise<unknown>>();
  const start = inBatches(async (ids: string[]) => {
    const claims = await leases.claim(waitingAmong(ids, runner.names));
    return new Map(claims.map((claim) => [claim.id, runner.start(claim).ran]));
  });

  async function process({ data: { id } }: { data: { id: string } }): Promise<void> {
    if (isStopping || !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id)) return;
    const started = start(id).catch(onError);
    starting.add(started);
    const runs = await started;
    starting.delete(started);
    await runs?.get(id);
  }

  const lock = { lockDuration: leases.duration, stalledInterval: leases.duration };
  const worker = concurrency > 0
    ? new library.Worker(name, process, { ...shared, ...lock, concurrency })
    : undefined;
  for (const each of [connection, messages, worker]) {
    each?.on("error", (error) => isStopping || onError(error));
  }

  async function close(): Promise<void> {
    isStopping = true;
    // The runner waits for the jobs, whose results BullMQ need not hear.
    await endsWithin(Promise.all([worker?.close(true), messages.close()]), CLOSE_TIMEOUT);
    if (client.isOpen) client.destroy();
    await Promise.all(starting);
  }

  const loop = await startLoop(relay, { pollInterval, onError, topic: topicOf(queue) })
    .catch((error) => close().then(() => Promise.reject(error)));
  return { stop: () => endsWithin(loop.stop(), CLOSE_TIMEOUT).then(close) };
}
