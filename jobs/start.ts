import type { JobLogEntry, JobWorker, JobWorkerOptions, RunJobsOptions } from "./options.ts";

/** Runs jobs and schedules in this process, on the connected default database, until it is stopped. */
export async function startWorker(options: JobWorkerOptions): Promise<JobWorker> {
  return await (await import("./worker/worker.ts")).openWorker(options);
}

/**
 * For tests: gives each pending job one attempt now, whatever its delay, and then the jobs without a
 * delay that those enqueue. Tells how each attempt ended.
 */
export async function runJobs(options: RunJobsOptions): Promise<JobLogEntry[]> {
  return await (await import("./worker/run-pending.ts")).runPending(options);
}
