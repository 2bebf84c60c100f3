import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem, type } from "node:os";
import { join } from "node:path";
import { BENCH, PEERS, ROOT, type RuntimeName, SetupError } from "../http/machine.ts";
import type { Plan } from "../http/plan.ts";

export const SUITES = ["http", "matching", "startup", "size", "database"] as const;
export type Suite = typeof SUITES[number];

export interface Measurement {
  suite: Suite;
  runtime: RuntimeName | "any";
  /** The workload, or the row of another suite's table. */
  subject: string;
  contestant: string;
  /** One for each round. */
  samples: number[];
  error?: string;
  /** The key of its entry in `runs`. */
  run?: string;
}

export interface Run {
  commit: string;
  hardware: string;
  versions: Record<string, string>;
  rounds: number;
  starts: number;
  seconds: number;
  warmup: number;
}

export interface Results {
  format: 1;
  /** By the time at which each began. */
  runs: Record<string, Run>;
  measurements: Measurement[];
}

export const RESULTS_FOLDER = join(BENCH, "results");

/** "latest" is the last run alone. "saved" gathers the runs that were merged. */
type Slot = "latest" | "saved";

export function createResultsFolder(): void {
  mkdirSync(RESULTS_FOLDER, { recursive: true });
  writeFileSync(join(RESULTS_FOLDER, ".gitignore"), "*\n");
}

export function readResults(slot: Slot): Results {
  const path = join(RESULTS_FOLDER, `${slot}.json`);
  if (!existsSync(path)) return { format: 1, runs: {}, measurements: [] };
  const results = JSON.parse(readFileSync(path, "utf8"));
  if (results.format === 1) return results;
  throw new SetupError(`Cannot read ${path}: its format is ${results.format}, not 1`);
}

export function writeResults(slot: Slot, results: Results): void {
  writeFileSync(join(RESULTS_FOLDER, `${slot}.json`), `${JSON.stringify(results, null, 2)}\n`);
}

/** Each newer cell replaces the older one. Every other cell stays. */
export function merge(older: Results, newer: Results): Results {
  const cells = new Map<string, Measurement>();
  for (const cell of [...older.measurements, ...newer.measurements]) {
    cells.set([cell.suite, cell.runtime, cell.subject, cell.contestant].join("/"), cell);
  }
  const measurements = [...cells.values()];
  const runs = Object.entries({ ...older.runs, ...newer.runs })
    .filter(([key]) => measurements.some((cell) => cell.run === key));
  return { format: 1, runs: Object.fromEntries(runs), measurements };
}

function currentCommit(): string {
  try {
    const describe = ["describe", "--always", "--dirty"];
    return execFileSync("git", describe, { cwd: ROOT, stdio: "pipe" }).toString().trim();
  } catch {
    return "unknown";
  }
}

export function describeRun({ runtimes, rounds, starts, seconds, warmup }: Plan): Run {
  const libraries = ["hono", "elysia", "h3", "fastify", "zod", "drizzle-orm"].map((name) => {
    const manifest = readFileSync(join(PEERS, "node_modules", name, "package.json"), "utf8");
    return [name, JSON.parse(manifest).version];
  });
  const memory = Math.round(totalmem() / 2 ** 30);
  return {
    commit: currentCommit(),
    hardware: `${cpus().length} cores (${cpus()[0]?.model}), ${memory} GB, ${type()}`,
    versions: Object.fromEntries([...runtimes.map((one) => [one.name, one.version]), ...libraries]),
    rounds,
    starts,
    seconds,
    warmup,
  };
}
