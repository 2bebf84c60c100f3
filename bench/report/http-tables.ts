import { type RuntimeName, RUNTIMES } from "../http/machine.ts";
import { type Contestant, CONTESTANTS, releasedName } from "../http/roster.ts";
import { WORKLOADS } from "../http/workloads.ts";
import { ABSENT, type Cell, figure, findCell, ratioOf, ratioWithMargin, table } from "./cells.ts";
import type { Results } from "./results.ts";

/** The cells of one workload on one runtime, by contestant. */
type Heat = (contestant: string) => Cell;

/** A row for each workload and each way of writing it in Crax, and a column for each runtime. */
function httpTable(
  results: Results,
  heading: string,
  describe: (heat: Heat, crax: Contestant) => string,
): string {
  const cells = results.measurements.filter((cell) => cell.suite === "http");
  const runtimes = (Object.keys(RUNTIMES) as RuntimeName[])
    .filter((name) => cells.some((cell) => cell.runtime === name));
  const rows = WORKLOADS.flatMap(({ name: subject, title }) =>
    CONTESTANTS.filter(({ role, name }) =>
      role === "crax" && cells.some((cell) => cell.subject === subject && cell.contestant === name)
    ).map((crax) => [
      crax.title ? `The same ${crax.title}` : title,
      ...runtimes.map((runtime) =>
        describe(
          (contestant) => findCell(results, { suite: "http", runtime, subject, contestant }),
          crax,
        )
      ),
    ])
  );
  return table([heading, ...runtimes.map((name) => RUNTIMES[name])], rows);
}

export function summaryTable(results: Results): string {
  return httpTable(results, "Crax ÷ fastest peer", (heat, crax) => {
    // A peer that failed might have been the fastest, so it comes first and spoils the ratio.
    const lead = (name: string) => ratioOf(heat(crax.name), heat(name)) ?? 0;
    const [fastest] = CONTESTANTS.filter(({ role, name }) => role === "peer" && heat(name))
      .sort((a, b) => lead(a.name) - lead(b.name));
    if (!fastest || !heat(crax.name)) return ABSENT;
    return `${ratioWithMargin(heat(crax.name), heat(fastest.name))} ${fastest.title}`;
  });
}

export function releaseTable(results: Results): string {
  if (!results.measurements.some(({ contestant }) => contestant.startsWith("release"))) return "";
  return httpTable(
    results,
    "Crax ÷ its latest release",
    (heat, { name }) => ratioWithMargin(heat(name), heat(releasedName(name))),
  );
}

export function ratesTable(results: Results): string {
  return httpTable(results, "Requests per CPU second", (heat, { name }) => figure(heat(name)));
}
