import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import type { Router } from "@crax/routing";
import { inspection, INSPECTOR } from "../inspection.ts";
import { describeProject, type Project } from "../settings/project.ts";
import { findConfigFile } from "../settings/root.ts";
import { CommandError, type Flag, type Invocation } from "./command.ts";

export type RoutedApp = Pick<Router, "routes">;

export const appFlag: Flag = { value: "file", help: "Its module, in place of app.ts or main.ts" };

function importFile(path: string): Promise<Record<string, unknown>> {
  if (!existsSync(path)) throw new CommandError(`Cannot load ${path}: there is no such file`);
  return import(pathToFileURL(path).href);
}

export async function loadProject(configFile: string | undefined): Promise<Project> {
  const path = configFile ? resolve(configFile) : findConfigFile(process.cwd());
  if (!path) {
    throw new CommandError(
      "Cannot find crax.config.ts in this folder or above it. Name one with --config, or run crax init",
    );
  }
  const config = (await importFile(path)).default;
  if (!config) throw new CommandError(`Cannot read ${path}: it has no default export`);
  return describeProject(config, dirname(path));
}

async function findAppFile({ get, configFile }: Invocation): Promise<string> {
  const given = get("app");
  if (given) return resolve(given);
  const { root } = await loadProject(configFile);
  const found = ["app.ts", "app.js", "main.ts", "main.js"].map((name) => join(root, name))
    .find((path) => existsSync(path));
  if (found) return found;
  throw new CommandError(`Cannot find app.ts or main.ts in ${root}. Name the module with --app`);
}

/** The module's exported application, or the one that it tries to start. Nothing is started. */
export async function loadApp(invocation: Invocation): Promise<RoutedApp> {
  // What the project prints while it loads must not mix with a document on standard output.
  console.log = console.info = console.debug = console.error;
  const started = new Promise<object>((resolve) => inspection[INSPECTOR] = resolve);
  const path = await findAppFile(invocation);
  const exported = importFile(path).then(async (exports) =>
    [exports.default, exports.app].find((each) => Array.isArray(Object(each).routes)) ??
      // A `serve` that was not awaited gets its turn.
      await new Promise<undefined>((resolve) => setTimeout(resolve, 50, undefined))
  );
  const app = await Promise.race([started, exported]);
  if (app) return app as RoutedApp;
  throw new CommandError(`Cannot find the application: ${path} must export it as default or "app"`);
}
