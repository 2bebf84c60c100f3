import process from "node:process";
import { type Command, CommandError, print, UsageError } from "../commands/command.ts";
import { loadProject } from "../commands/load.ts";
import { Lifespan } from "../lifespan.ts";

/** Resolves at the first signal. A second one ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    let isStopping = false;
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.on(signal, () => {
        if (isStopping) process.exit(1);
        isStopping = true;
        resolve();
      });
    }
  });
}

export const worker: Command = {
  summary: "Run jobs and schedules, and send mail",
  flags: {
    queue: { value: "name", help: "Run only this queue. May be repeated" },
    concurrency: { value: "count", help: 'In place of "jobs.concurrency"' },
  },
  async run({ configFile, has, get, all }) {
    if (has("concurrency") && !/^[1-9]\d{0,3}$/.test(get("concurrency")!)) {
      throw new UsageError("--concurrency must be a number from 1 to 9999");
    }
    const project = await loadProject(configFile);
    if (!project.hasJobs) throw new CommandError('Cannot start worker: "jobs" is not turned on');
    const lifespan = new Lifespan(project);
    lifespan.asWorker = {
      ...has("queue") && { only: all("queue") },
      ...has("concurrency") && { concurrency: Number(get("concurrency")) },
    };
    await lifespan.start();
    const stopped = stopSignal();
    const names = lifespan.background!.options.jobs.map(({ name }) => name);
    await print(`The worker is running, with these jobs: ${[...new Set(names)].join(", ")}`);
    await stopped;
    await lifespan.stop();
  },
};
