import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type AnyJob, isJob } from "@crax/jobs";
import { optionsOf, type Project } from "../settings/project.ts";

const MODULES = ["jobs.ts", "jobs.js"];

/** The jobs in the settings, and those that `jobs.ts` exports in the root and in each app. */
export async function findJobs({ root, appFolders, config }: Project): Promise<AnyJob[]> {
  const jobs = [...optionsOf(config, "jobs").include ?? []];
  for (const folder of [root, ...appFolders]) {
    const path = MODULES.map((name) => join(folder, name)).find((path) => existsSync(path));
    if (path) {
      jobs.push(...Object.values(await import(pathToFileURL(path).href)).flat().filter(isJob));
    }
  }
  return jobs;
}
