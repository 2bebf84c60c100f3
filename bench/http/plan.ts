import type { Runtime } from "./machine.ts";
import type { Contestant } from "./roster.ts";
import type { Workload } from "./workloads.ts";

/** What to measure, and with what. */
export interface Plan {
  runtimes: readonly Runtime[];
  workloads: readonly Workload[];
  contestants: readonly Contestant[];
  rounds: number;
  /** How many times the HTTP servers are started. They share out the rounds. */
  starts: number;
  seconds: number;
  warmup: number;
  cores: { server: number; load: number };
  publicFolder: string;
  /** Empty when nothing selected needs PostgreSQL. */
  databaseUrl: string;
}

/** The order of one round. It rotates, so that nobody always runs first or last. */
export function inTurn<Item>(items: readonly Item[], round: number): Item[] {
  const first = round % items.length;
  return [...items.slice(first), ...items.slice(0, first)];
}
