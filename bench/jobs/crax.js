import { connect, createTables } from "@crax/db";
import { job, jobsApp, startWorker, StoredJob } from "@crax/jobs";
import { z } from "zod";

export async function open(url, { concurrency, run, prefetch }) {
  await connect({ default: url });
  await createTables(jobsApp.models);
  const task = job("task", { input: z.object({ at: z.number() }) }, run);
  return {
    add: (input) => task.enqueue(input),
    addMany: (inputs) => task.enqueueMany(inputs),
    work: () => startWorker({ jobs: [task], concurrency, prefetch, log() {} }),
    isBusy: () => StoredJob.query.where("state", "in", ["ready", "running"]).exists(),
  };
}
