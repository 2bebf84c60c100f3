import { after, afterEach, before, describe } from "node:test";
import { connect } from "@crax/db";
import { applyMigrations } from "@crax/db/migrations";
import { jobsApp, startWorker, StoredJob } from "@crax/jobs";
import { engines, throwawayDatabase } from "../support/databases.js";
import { until } from "../support/loopback.js";

export const rowOf = (id) => StoredJob.query.get(id);

/** Waits until the job is in this state, and gives its row. */
export const reaches = (id, state) => until(() => StoredJob.query.where({ id, state }).first());

export const aborted = (signal) =>
  new Promise((resolve) => signal.addEventListener("abort", () => resolve(signal.reason)));

/**
 * Defines tests on a migrated database of one engine. `define` gets `work`, which starts a worker
 * that is stopped after the test, with the `entries` and `errors` of all such workers.
 */
export function withJobs(title, { engine, options }, define) {
  describe(`${title} on ${engine}`, options, () => {
    const workers = [];
    let database, databases;
    const context = {
      engine,
      entries: [],
      errors: [],
      async work(jobs, options) {
        const log = (entry) => context.entries.push(entry);
        const onError = (error) => context.errors.push(error);
        const worker = await startWorker({ jobs, pollInterval: 50, log, onError, ...options });
        workers.push(worker);
        return worker;
      },
    };
    before(async () => {
      database = await throwawayDatabase(engine);
      context.url = database.url;
      databases = await connect({ default: database.url });
      await applyMigrations(databases, { apps: [jobsApp], log() {} });
    });
    afterEach(async () => {
      await Promise.all(workers.splice(0).map((worker) => worker.stop()));
      for (const model of jobsApp.models) await model.query.everyRow().delete();
      context.entries.length = context.errors.length = 0;
    });
    after(async () => {
      await databases?.close();
      await database?.drop();
    });
    define(context);
  });
}

export const onSqlite = (title, define) => withJobs(title, engines[0], define);

export function onEachEngine(title, define) {
  for (const engine of engines) withJobs(title, engine, define);
}
