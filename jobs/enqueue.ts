import { DatabaseError, type InsertOf, wakeUp } from "@crax/db";
import { carriedContext } from "./carried-context.ts";
import { CENTURY, type Check, check, checkOptions, duration, word } from "./checks.ts";
import { checkInput, type Definition, priority } from "./definition.ts";
import { newJobId, uniqueKeyOf } from "./table/ids.ts";
import { encodeInput } from "./table/input.ts";
import { EXPIRY_TOPIC, FORMAT, StoredJob, topicOf } from "./table/models.ts";

/** Options of `enqueue` and `enqueueMany`. */
export interface EnqueueOptions {
  /** Milliseconds before the job may run. */
  readonly delay?: number;
  /** The time before which it may not run, in place of `delay`. */
  readonly runAt?: Date;
  /** In place of the job's own. */
  readonly priority?: number;
  /** In place of the job's own. */
  readonly queue?: string;
  /** A unique key, in place of the job's own. */
  readonly unique?: string | number;
  /** Strings that the run gets as `context`, besides the request's ids. */
  readonly context?: Readonly<Record<string, string>>;
}

type NewRow = InsertOf<typeof StoredJob>;

const key = check("a string or a number", (value) => /^(string|number)$/.test(typeof value));

const checks: Record<keyof EnqueueOptions, Check> = {
  delay: duration,
  runAt: check(
    "a Date within a century",
    (value) => value instanceof Date && Math.abs(value.getTime() - Date.now()) <= CENTURY,
  ),
  priority,
  queue: word,
  unique: key,
  context: check("an object", (value) => typeof value === "object"),
};

async function rowOf(job: Definition, input: unknown, options: EnqueueOptions): Promise<NewRow> {
  const action = `Cannot enqueue job "${job.name}"`;
  checkOptions(action, options, checks);
  if (options.runAt && options.delay !== undefined) {
    throw new TypeError(`${action}: it has both "delay" and "runAt"`);
  }
  const checked = await checkInput(job, input, "enqueue");
  // What was given is stored, not what the schema made of it, since the schema runs again.
  const text = encodeInput(action, input);
  if (text.length > job.maxSize) {
    throw new TypeError(
      `${action}: its input has ${text.length} characters, and "maxSize" is ${job.maxSize}`,
    );
  }
  const isUnique = options.unique !== undefined || job.unique;
  const unique = options.unique ?? (typeof job.unique === "function" ? job.unique(checked) : "");
  if (key(unique)) throw new TypeError(`${action}: the key from "unique" ${key(unique)}`);
  const now = new Date();
  const runAt = options.runAt ?? new Date(now.getTime() + (options.delay ?? 0));
  return {
    id: newJobId(),
    format: FORMAT,
    name: job.name,
    queue: options.queue ?? job.queue,
    state: runAt > now ? "scheduled" : "ready",
    priority: options.priority ?? job.priority,
    input: text,
    context: carriedContext(action, options.context),
    unique_key: isUnique ? await uniqueKeyOf(job.name, unique) : null,
    attempts: 0,
    max_attempts: job.retries + 1,
    created_at: now,
    run_at: runAt,
    expires_at: runAt > now ? runAt : null,
  };
}

async function store<T>({ name, queue, state }: NewRow, writing: Promise<T>): Promise<T> {
  try {
    const result = await writing;
    wakeUp(state === "ready" ? topicOf(queue) : EXPIRY_TOPIC);
    return result;
  } catch (cause) {
    if (!(cause instanceof DatabaseError) || !/no such table|n['o ]+t exist/.test(cause.message)) {
      throw cause;
    }
    throw new DatabaseError(
      `Cannot enqueue job "${name}": its table is missing. Turn "jobs" on, and migrate`,
      { cause },
    );
  }
}

export async function enqueue(
  job: Definition,
  input: unknown,
  options: EnqueueOptions = {},
): Promise<string> {
  const row = await rowOf(job, input, options);
  const { query } = StoredJob;
  const writing = row.unique_key
    ? query.upsert(row, { on: "unique_key", update: [] })
    : query.insert(row);
  return (await store(row, writing)).id;
}

export async function enqueueMany(
  job: Definition,
  inputs: Iterable<unknown>,
  options: EnqueueOptions = {},
): Promise<void> {
  const rows: NewRow[] = [];
  for (const input of inputs) rows.push(await rowOf(job, input, options));
  if (!rows[0]) return;
  await store(rows[0], StoredJob.query.bulkInsert(rows, { skipDuplicates: !!rows[0].unique_key }));
}
