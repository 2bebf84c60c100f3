import { ROUTER_WORKLOADS, SITE_WORKLOADS, type WorkloadName } from "./contract.ts";
import type { RuntimeName } from "./machine.ts";

export interface Contestant {
  name: string;
  title: string;
  /** Each way of writing Crax is judged against the peers. A baseline runs only when named. */
  role: "baseline" | "crax" | "peer";
  /** Its module on each runtime that it supports. */
  files: Partial<Record<RuntimeName, string>>;
  workloads: readonly WorkloadName[];
}

const everywhere = (file: string) => ({ deno: file, bun: file, node: file });

function crax(name: string, title: string, workloads: readonly WorkloadName[]): Contestant {
  return { name, title, role: "crax", files: everywhere(`./contestants/${name}.ts`), workloads };
}

function peer(name: string, title: string, workloads: readonly WorkloadName[]): Contestant {
  const file = `../peers/${name}.ts`;
  const files = title === "Fastify" ? { node: file } : everywhere(file);
  return { name, title, role: "peer", files, workloads };
}

const CRAX = [
  crax("crax", "", ROUTER_WORKLOADS),
  crax("crax-json", "with `json()`", ["params"]),
  crax("crax-view", "in a class view", ["params"]),
  crax("crax-site", "", SITE_WORKLOADS),
];

export function releasedName(name: string): string {
  return name.replace("crax", "release");
}

/** The same program, on the packages that `unpackRelease` provides. */
function asReleased({ name, title, workloads }: Contestant): Contestant {
  const files = everywhere(`../results/release/bench/http/contestants/${name}.ts`);
  return { name: releasedName(name), title, role: "baseline", files, workloads };
}

export const CONTESTANTS: readonly Contestant[] = [
  {
    name: "bare",
    title: "Hand-written",
    role: "baseline",
    files: { ...everywhere("./contestants/bare-fetch.ts"), node: "./contestants/bare-node.ts" },
    workloads: ROUTER_WORKLOADS.filter((name) => name !== "endpoint"),
  },
  ...CRAX,
  ...CRAX.map(asReleased),
  peer("hono", "Hono", ROUTER_WORKLOADS),
  peer("elysia", "Elysia", ROUTER_WORKLOADS),
  peer("h3", "h3", ROUTER_WORKLOADS),
  peer("fastify", "Fastify", ROUTER_WORKLOADS),
  peer("hono-site", "Hono", SITE_WORKLOADS),
  peer("fastify-site", "Fastify", SITE_WORKLOADS),
];

export function competes(
  { files, workloads }: Contestant,
  { runtime, workload }: { runtime: RuntimeName; workload: WorkloadName },
): boolean {
  return runtime in files && workloads.includes(workload);
}
