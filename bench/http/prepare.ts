import { join } from "node:path";
import process from "node:process";
import { createResultsFolder, RESULTS_FOLDER } from "../report/results.ts";
import { createDatabase, writePublicFolder } from "./fixtures.ts";
import { chooseCores, findRuntime, requireProgram, SetupError } from "./machine.ts";
import type { Options } from "./options.ts";
import type { Plan } from "./plan.ts";
import { stopAll } from "./processes.ts";
import { unpackRelease } from "./release.ts";

async function openDatabase(): ReturnType<typeof createDatabase> {
  const url = process.env.CRAX_TEST_POSTGRES_URL;
  const advice = "Without PostgreSQL, leave out the workloads and the suite that need it";
  if (!url) {
    throw new SetupError(`Cannot make a database: CRAX_TEST_POSTGRES_URL is not set. ${advice}`);
  }
  try {
    return await createDatabase(url);
  } catch (error) {
    const { message } = error as Error;
    throw new SetupError(`Cannot make a database at CRAX_TEST_POSTGRES_URL: ${message}. ${advice}`);
  }
}

/** Finds everything that the selection needs before any of it runs, and cleans up after `work`. */
export async function withPlan<T>(options: Options, work: (plan: Plan) => Promise<T>): Promise<T> {
  const { suites, workloads } = options;
  const cores = chooseCores();
  requireProgram("taskset", "install util-linux");
  if (suites.includes("http")) requireProgram("wrk", "install it, as with `apt-get install wrk`");
  const runtimes = options.runtimes.map((name) => findRuntime(name, options.flags));

  createResultsFolder();
  const publicFolder = join(RESULTS_FOLDER, "public");
  writePublicFolder(publicFolder);
  if (options.contestants.some(({ name }) => name.startsWith("release"))) {
    unpackRelease(options.release);
  }
  const needsDatabase = suites.includes("database") ||
    suites.includes("http") && workloads.some((workload) => workload.needsDatabase);
  const database = needsDatabase ? await openDatabase() : undefined;

  const interrupted = new Promise<never>((_, reject) => {
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.on(signal, () => reject(new SetupError(`Stopped by ${signal}`)));
    }
  });
  const plan = { ...options, runtimes, cores, publicFolder, databaseUrl: database?.url ?? "" };
  try {
    return await Promise.race([work(plan), interrupted]);
  } finally {
    await stopAll();
    await database?.drop();
  }
}
