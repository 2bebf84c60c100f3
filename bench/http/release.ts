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

/** By name, Deno would find today's packages, whatever node_modules is nearer. */
function importByPath(folder: string): void {
  const { exports } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  function resolve(whole: string, name: string): string {
    const file = exports[`./${name}`.replace(/^\.\/crax/, ".")];
    return file ? JSON.stringify(join(folder, file)) : whole;
  }
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".ts")) continue;
    const source = readFileSync(join(folder, name), "utf8");
    writeFileSync(join(folder, name), source.replace(/"@crax\/([\w/]+)"/g, resolve));
  }
}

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
  cpSync(join(BENCH, "http"), join(folder, "bench/http"), { recursive: true });
  importByPath(folder);
  symlinkSync(PEERS, join(folder, "bench/peers"));
}
