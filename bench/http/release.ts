import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { RESULTS_FOLDER } from "../report/results.ts";
import { BENCH, PEERS, ROOT, SetupError } from "./machine.ts";

/** The commit of the latest release. */
export const RELEASE = "8b0121d";

/** Unpacks a commit, and puts today's contestants where they import its packages. */
export function unpackRelease(commit: string): void {
  const folder = join(RESULTS_FOLDER, "release");
  const archive = join(folder, "packages.tar");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  try {
    const what = ["--end-of-options", commit, ":!bench", ":!tests", ":!*deno.json"];
    execFileSync("git", ["archive", `--output=${archive}`, ...what], { cwd: ROOT, stdio: "pipe" });
  } catch (error) {
    const reason = String(Object(error).stderr ?? error).trim();
    throw new SetupError(`Cannot unpack the release "${commit}": ${reason}`);
  }
  execFileSync("tar", ["-xf", archive], { cwd: folder });
  const copy = join(folder, "bench/http");
  cpSync(join(BENCH, "http"), copy, { recursive: true });
  // By name, Deno would find today's packages whatever node_modules is nearer.
  for (const name of readdirSync(copy, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".ts")) continue;
    const source = readFileSync(join(copy, name), "utf8");
    const pathOf = (_: string, part: string) => JSON.stringify(join(folder, part, "mod.ts"));
    writeFileSync(join(copy, name), source.replace(/"@crax\/(\w+)"/g, pathOf));
  }
  symlinkSync(PEERS, join(folder, "bench/peers"));
}
