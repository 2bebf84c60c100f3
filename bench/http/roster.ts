import type { WorkloadName } from "./contract.ts";
import type { RuntimeName } from "./machine.ts";

export interface Contestant {
  name: string;
  title: string;
  /** Crax is judged against the baseline and the peers. The stack is only priced. */
  role: "baseline" | "crax" | "peer" | "stack";
  /** Its module on each runtime that it supports. */
  files: Partial<Record<RuntimeName, string>>;
  /** Default: all. */
  workloads?: readonly WorkloadName[];
}

const everywhere = (file: string) => ({ deno: file, bun: file, node: file });

export const CONTESTANTS: readonly Contestant[] = [
  {
    name: "bare",
    title: "Hand-written",
    role: "baseline",
    files: {
      deno: "./contestants/bare-fetch.ts",
      bun: "./contestants/bare-fetch.ts",
      node: "./contestants/bare-node.ts",
    },
  },
  { name: "crax", title: "Crax", role: "crax", files: everywhere("./contestants/crax.ts") },
  { name: "hono", title: "Hono", role: "peer", files: everywhere("../peers/hono.ts") },
  { name: "elysia", title: "Elysia", role: "peer", files: everywhere("../peers/elysia.ts") },
  { name: "h3", title: "h3", role: "peer", files: everywhere("../peers/h3.ts") },
  { name: "fastify", title: "Fastify", role: "peer", files: { node: "../peers/fastify.ts" } },
  {
    name: "stack",
    title: "Full stack",
    role: "stack",
    files: everywhere("./contestants/crax-stack.ts"),
    workloads: ["text", "params", "zod"],
  },
];

export function competes(
  { files, workloads }: Contestant,
  { runtime, workload }: { runtime: RuntimeName; workload: WorkloadName },
): boolean {
  return runtime in files && (workloads?.includes(workload) ?? true);
}
