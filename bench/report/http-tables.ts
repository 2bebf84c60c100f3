import { type RuntimeName, RUNTIMES } from "../http/machine.ts";
import { CONTESTANTS } from "../http/roster.ts";
import { WORKLOADS } from "../http/workloads.ts";
import {
  ABSENT,
  byRound,
  type Cell,
  figure,
  findCell,
  ratio,
  ratioOf,
  ratioWithMargin,
  table,
} from "./cells.ts";
import type { Results } from "./results.ts";
import { median } from "./statistics.ts";

/** The cells of one workload on one runtime, by contestant. */
export type Heat = (contestant: string) => Cell;

export function heatOf(results: Results, runtime: RuntimeName, subject: string): Heat {
  return (contestant) => findCell(results, { suite: "http", runtime, subject, contestant });
}

/** The runtimes and workloads that have HTTP results. */
export function measuredAxes({ measurements }: Results) {
  const cells = measurements.filter((cell) => cell.suite === "http");
  return {
    runtimes: (Object.keys(RUNTIMES) as RuntimeName[])
      .filter((name) => cells.some((cell) => cell.runtime === name)),
    workloads: WORKLOADS.filter(({ name }) => cells.some((cell) => cell.subject === name)),
  };
}

function againstFastestPeer(heat: Heat): string {
  // A peer that failed might have been the fastest, so it comes first and spoils the ratio.
  const lead = (name: string) => ratioOf(heat("crax"), heat(name)) ?? 0;
  const [fastest] = CONTESTANTS.filter(({ role, name }) => role === "peer" && heat(name))
    .sort((a, b) => lead(a.name) - lead(b.name));
  if (!fastest || !heat("crax")) return ABSENT;
  return `${ratioWithMargin(heat("crax"), heat(fastest.name))} × ${fastest.title}`;
}

export function summaryTable(results: Results): string {
  const { runtimes, workloads } = measuredAxes(results);
  const header = runtimes.flatMap((name) => [`${RUNTIMES[name]}: share`, "To fastest peer"]);
  return table(
    ["Crax", ...header],
    workloads.map(({ name, title }) => [
      title,
      ...runtimes.flatMap((runtime) => {
        const heat = heatOf(results, runtime, name);
        return [ratio(heat("crax"), heat("bare")), againstFastestPeer(heat)];
      }),
    ]),
  );
}

function rateAndShare(heat: Heat, name: string): string {
  const hasShare = name !== "bare" && ratioOf(heat(name), heat("bare"));
  return figure(heat(name)) + (hasShare ? ` (${ratio(heat(name), heat("bare"))})` : "");
}

export function runtimeTable(results: Results, runtime: RuntimeName): string {
  const rows = WORKLOADS.map(({ name, title }) => ({
    title,
    heat: heatOf(results, runtime, name),
  }));
  const columns = CONTESTANTS
    .filter(({ role, name }) => role !== "stack" && rows.some(({ heat }) => heat(name)));
  return table(
    [`${RUNTIMES[runtime]}: requests per CPU second (share)`, ...columns.map((one) => one.title)],
    rows.filter(({ heat }) => columns.some(({ name }) => heat(name)))
      .map(({ title, heat }) => [title, ...columns.map(({ name }) => rateAndShare(heat, name))]),
  );
}

export function stackTable(results: Results): string {
  const { runtimes, workloads } = measuredAxes(results);
  const rows = runtimes.flatMap((runtime) =>
    workloads.flatMap(({ name, title }) => {
      const heat = heatOf(results, runtime, name);
      if (!heat("stack")) return [];
      const costs = byRound(heat("stack"), heat("crax"), (own, other) => 1e6 / own - 1e6 / other);
      const added = costs ? median(costs).toFixed(1) : ABSENT;
      const share = ratio(heat("stack"), heat("crax"));
      return [[RUNTIMES[runtime], title, rateAndShare(heat, "stack"), share, added]];
    })
  );
  const figures = ["Requests per CPU second (share)", "To the router alone", "Added µs"];
  return table(["Full stack", "Workload", ...figures], rows);
}
