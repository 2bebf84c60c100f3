import { type AnyModel, field, type Model, model } from "@crax/db";
import initial from "./0001_initial.ts";

/** The version of the rows that this release writes and runs. It leaves others alone. */
export const FORMAT = 1;

/** Where a job is: waiting for its time, for a worker or in BullMQ, running, or finished. */
export type JobState =
  | "scheduled"
  | "ready"
  | "relayed"
  | "running"
  | "done"
  | "failed"
  | "cancelled";

export const WAITING: JobState[] = ["scheduled", "ready", "relayed"];

/** A row of {@linkcode StoredJob}. */
export interface JobRow {
  /** A UUID that starts with the time. */
  id: string;
  /** The version of the row's format. */
  format: number;
  /** The job's name. */
  name: string;
  /** Its queue. */
  queue: string;
  /** Where it is. */
  state: JobState;
  /** Lower runs first. */
  priority: number;
  /** The input, as JSON text. */
  input: string;
  /** The carried strings, as JSON text. */
  context: string | null;
  /** A digest of the unique key, until the job has finished. */
  unique_key: string | null;
  /** How many attempts have begun. */
  attempts: number;
  /** The attempt after which a failure is final. */
  max_attempts: number;
  /** The worker of the latest attempt. */
  worker: string | null;
  /** What the latest failed attempt threw, with its stack. */
  error: string | null;
  /** When it was enqueued. */
  created_at: Date;
  /** When the next or latest attempt is due. */
  run_at: Date;
  /** When the state runs out: the delay is over, the lease has ended, or the row is pruned. */
  expires_at: Date | null;
  /** When it was done, failed or was cancelled. */
  finished_at: Date | null;
}

/** @internal */
export type Nullable = "context" | "unique_key" | "worker" | "error" | "expires_at" | "finished_at";

/** The table of jobs, for reading. `enqueue`, `retryJob` and `cancelJob` write it. */
export const StoredJob: Model<JobRow, Nullable, "crax_job"> = model("StoredJob", {
  id: field.uuid().primaryKey(),
  format: field.integer(),
  name: field.string(100),
  queue: field.string(100),
  state: field.enum(["scheduled", "ready", "relayed", "running", "done", "failed", "cancelled"]),
  priority: field.integer(),
  input: field.text(),
  context: field.text().nullable(),
  unique_key: field.string(64).nullable().unique(),
  attempts: field.integer(),
  max_attempts: field.integer(),
  worker: field.string(100).nullable(),
  error: field.text().nullable(),
  created_at: field.datetime(),
  run_at: field.datetime(),
  expires_at: field.datetime().nullable().index(),
  finished_at: field.datetime().nullable(),
}, {
  tableName: "crax_job",
  indexes: [{ name: "crax_job_next_idx", columns: ["state", "queue", "priority", "run_at", "id"] }],
});

export const StoredSchedule: Model<
  { name: string; rule: string; checked_at: Date },
  never,
  "crax_job_schedule",
  "name"
> = model("StoredSchedule", {
  name: field.string(100).primaryKey(),
  rule: field.text(),
  checked_at: field.datetime(),
}, { tableName: "crax_job_schedule" });

/** The tables and their migrations, for the `apps` of a project that does not use `Crax`. */
export const jobsApp: {
  readonly name: string;
  readonly models: readonly AnyModel[];
  readonly migrations: { readonly "0001_initial": typeof initial };
} = {
  name: "crax_jobs",
  models: [StoredJob, StoredSchedule],
  migrations: { "0001_initial": initial },
};

/** The wake-up that tells workers of new rows in a queue. */
export const topicOf = (queue: string): string => `crax_job:${queue}`;

/** The wake-up that tells them of a row that expires soon. */
export const EXPIRY_TOPIC = "crax_job";
