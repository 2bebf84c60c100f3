import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { AnyModel } from "@crax/db";
import { isUserModel, type Project } from "../settings/project.ts";
import { isModel } from "./permission.ts";

/** What a folder's module of this name exports, with lists spread. Nothing, if it has none. */
export async function exportsIn(folder: string, name: string): Promise<unknown[]> {
  const path = ["ts", "mts", "js", "mjs"].map((type) => join(folder, `${name}.${type}`))
    .find((path) => existsSync(path));
  return path ? Object.values(await import(pathToFileURL(path).href)).flat() : [];
}

/** The models of the project's own apps and its user model, each with the name of its first app. */
export async function findModels(project: Project): Promise<Map<AnyModel, string | undefined>> {
  const { appFolders, config, users } = project;
  const found = new Map<AnyModel, string | undefined>();
  function add(values: unknown[], app?: string): void {
    for (const model of values.filter(isModel)) if (!found.has(model)) found.set(model, app);
  }
  if (users && isUserModel(users)) add([users]);
  for (const folder of appFolders) add(await exportsIn(folder, "models"), basename(folder));
  for (const app of config.apps ?? []) {
    if (typeof app !== "string") add(Object.values(app.models), app.name);
  }
  return found;
}
