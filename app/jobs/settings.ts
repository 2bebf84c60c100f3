import type { AnyJob, JobWorkerOptions } from "@crax/jobs";

/** The `jobs` setting: the options of `startWorker`, and where to run it. */
export interface CraxJobsOptions extends Omit<JobWorkerOptions, "jobs"> {
  /** Runs a worker in the server's process. Default: in debug mode only. */
  readonly worker?: boolean;
  /** Jobs besides those that `jobs.ts` exports, in the root and in each app. */
  readonly include?: readonly AnyJob[];
}
