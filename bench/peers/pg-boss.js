import { PgBoss } from "pg-boss";

/** By default it polls every two seconds. Here it listens, and fetches again while batches are full. */
export async function open(connectionString, { concurrency, run }) {
  const boss = new PgBoss({ connectionString, useListenNotify: true });
  boss.on("error", console.error);
  await boss.start();
  await boss.createQueue("task", { notify: true });
  const options = {
    batchSize: concurrency,
    burstWhenBatchFull: true,
    notifyPollingIntervalSeconds: 0.5,
    pollingIntervalSeconds: 0.5,
  };
  const left = "select from pgboss.job where name = 'task' and state < 'completed' limit 1";
  return {
    add: (data) => boss.send("task", data),
    addMany: (inputs) => boss.insert("task", inputs.map((data) => ({ data }))),
    work: () =>
      boss.work(
        "task",
        options,
        (jobs) => Promise.all(jobs.map(({ data }) => run(data))).then(() => {}),
      ),
    isBusy: async () => (await boss.getDb().executeSql(left)).rows.length > 0,
  };
}
