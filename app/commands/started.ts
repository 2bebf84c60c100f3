import { Lifespan } from "../lifespan.ts";
import type { Project } from "../settings/project.ts";

/** Runs `work` between the project's start-up and its shutdown, with no server and no worker. */
export async function whileStarted<T>(project: Project, work: () => T | Promise<T>): Promise<T> {
  const lifespan = new Lifespan(project);
  lifespan.asCommand = true;
  await lifespan.start();
  try {
    return await work();
  } finally {
    await lifespan.stop();
  }
}
