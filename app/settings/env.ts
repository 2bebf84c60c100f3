import { existsSync } from "node:fs";
import process from "node:process";
import util from "node:util";
import { resolvePlace } from "./root.ts";
import { readTextFile } from "./text-file.ts";

/** Adds a `.env` file's variables to `process.env`, if it exists. Those already set are kept. */
export function loadEnv(file: string | URL): void {
  const path = resolvePlace(process.cwd(), file);
  if (!existsSync(path)) return;
  for (const [name, value] of Object.entries(util.parseEnv(readTextFile(path)))) {
    if (process.env[name] === undefined) process.env[name] = value;
  }
}
