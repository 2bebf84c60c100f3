import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { MigrationError } from "../migrations/error.ts";
import { importFile } from "../migrations/files/project.ts";
import type { MigrationConfig } from "./command.ts";

const NAMES = ["crax.config.ts", "crax.config.js", "crax.config.mjs"];

/** Loads the given file, or the config file in `folder`. */
export async function loadConfig(
  folder: string,
  file?: string,
): Promise<{ config: MigrationConfig; root: string }> {
  const names = file ? [file] : NAMES;
  const path = names.map((name) => resolve(folder, name)).find((path) => existsSync(path));
  if (!path) {
    throw new MigrationError(
      `Cannot find the config: there is no ${resolve(folder, names[0]!)}. Name one with --config`,
    );
  }
  const config = ((await importFile(path)).exports as { default?: unknown }).default;
  if (typeof config === "object" && config !== null) return { config, root: dirname(path) };
  throw new MigrationError(`Cannot read ${path}: its default export must be { apps, databases }`);
}
