import { Logger, makeWorkerUtils, run as startRunner } from "graphile-worker";

/** `batched` turns on the local queue and the batched completions that it offers for speed. */
export async function open(connectionString, { concurrency, run, batched }) {
  const logger = new Logger(() => () => {});
  const utils = await makeWorkerUtils({ connectionString, logger });
  await utils.migrate();
  const worker = batched
    ? { localQueue: { size: 500 }, completeJobBatchDelay: 0, failJobBatchDelay: 0 }
    : {};
  const left = "select from graphile_worker._private_jobs limit 1";
  return {
    add: (payload) => utils.addJob("task", payload),
    addMany: (inputs) => utils.addJobs(inputs.map((payload) => ({ identifier: "task", payload }))),
    work: () =>
      startRunner({
        connectionString,
        concurrency,
        logger,
        taskList: { task: run },
        preset: { worker },
      }),
    isBusy: async () => (await utils.withPgClient((client) => client.query(left))).rowCount > 0,
  };
}
