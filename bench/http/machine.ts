import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BENCH = join(ROOT, "bench");
export const PEERS = join(BENCH, "peers");

export const RUNTIMES = { deno: "Deno", bun: "Bun", node: "Node" } as const;
export type RuntimeName = keyof typeof RUNTIMES;

export interface Runtime {
  name: RuntimeName;
  version: string;
  /** What comes before the path of a script. */
  command: string[];
}

/** Something to install or set, reported without a stack trace. */
export class SetupError extends Error {}

/** The versions that CI installs come first, then PATH. */
export function findProgram(name: string): string | undefined {
  return [join(ROOT, ".ci/node_modules/.bin"), ...(process.env.PATH ?? "").split(delimiter)]
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

export function requireProgram(name: string, advice: string): string {
  const path = findProgram(name);
  if (path) return path;
  throw new SetupError(`Cannot find ${name} on PATH or in .ci/node_modules/.bin: ${advice}`);
}

export function findRuntime(name: RuntimeName, flags: readonly string[]): Runtime {
  const advice = "run `npm ci --prefix .ci`, or leave it out with --runtimes";
  const path = requireProgram(name, advice);
  const version = /\d+\.\d+\.\d+/.exec(execFileSync(path, ["--version"]).toString())![0];
  const [major, minor] = version.split(".").map(Number) as [number, number];
  if (name === "node" && major * 1000 + minor < 22_018) {
    throw new SetupError(`Cannot use Node ${version}, since 22.18 is the least: ${advice}`);
  }
  // With this configuration Deno loads from node_modules, as the others do.
  const config = ["--config", join(PEERS, "deno.json")];
  const own = { deno: ["run", "-A", "--quiet", ...config], bun: [], node: ["--no-warnings"] }[name];
  return { name, version, command: [path, ...own, ...flags] };
}

/** The last two cores that this process may use. */
export function chooseCores(): { server: number; load: number } {
  if (process.platform !== "linux") {
    throw new SetupError(`Cannot measure on ${process.platform}: CPU time is read from /proc`);
  }
  const list = /^Cpus_allowed_list:\s*(.+)$/m.exec(readFileSync("/proc/self/status", "utf8"))![1]!;
  const cores = list.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number) as [number, number?];
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
  if (cores.length < 2) {
    throw new SetupError("Cannot pin the server and wrk apart: there is 1 core");
  }
  return { server: cores.at(-1)!, load: cores.at(-2)! };
}

/** Installs the packages' dependencies and the peers where they are missing. */
export function installDependencies(): void {
  const manifest = JSON.parse(readFileSync(join(PEERS, "package.json"), "utf8"));
  const needs: [string, string[]][] = [
    [ROOT, ["@crax/routing", "postgres", "ventojs"]],
    [PEERS, Object.keys(manifest.dependencies)],
  ];
  const lacking = needs.filter(([folder, names]) =>
    names.some((name) => !existsSync(join(folder, "node_modules", name)))
  );
  for (const [folder] of lacking) {
    console.error(`Installing dependencies in ${folder}`);
    const npm = requireProgram("npm", "install Node");
    execFileSync(npm, ["ci", "--ignore-scripts"], { cwd: folder, stdio: ["ignore", 2, 2] });
  }
}
