import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { isProjectFrame, parseFrames } from "../stack-frames.ts";

const CONFIG_NAMES = ["crax.config.ts", "crax.config.js", "crax.config.mjs"];

/** The nearest config file in this folder or above it. */
export function findConfigFile(folder: string): string | undefined {
  const found = CONFIG_NAMES.map((name) => join(folder, name)).find((path) => existsSync(path));
  return found ?? (dirname(folder) === folder ? undefined : findConfigFile(dirname(folder)));
}

export function resolvePlace(base: string, place: string | URL): string {
  const isUrl = place instanceof URL || place.startsWith("file:");
  return resolve(base, isUrl ? fileURLToPath(place) : place);
}

/** A plain object does not know its file, so the search starts at the module that is calling. */
export function callerProjectFolder(): string {
  const caller = parseFrames(String(new Error().stack)).find(isProjectFrame);
  try {
    const config = caller && findConfigFile(dirname(caller.file));
    if (config) return dirname(config);
  } catch {
    // Deno may be allowed to read only a part of the disk.
  }
  return process.cwd();
}
