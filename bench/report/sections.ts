import { RUNTIMES } from "../http/machine.ts";
import { figure, findCell, ratio, table } from "./cells.ts";
import { ratesTable, releaseTable, summaryTable } from "./http-tables.ts";
import type { Results, Suite } from "./results.ts";

interface Layout {
  suite: Suite;
  heading: string;
  /** Titles by contestant. */
  columns: Record<string, string>;
  /** The contestants to which Crax's ratio is shown. */
  compared?: readonly string[];
}

function suiteTable(results: Results, { suite, heading, columns, compared = [] }: Layout): string {
  const rows = results.measurements
    .filter((cell) => cell.suite === suite && cell.contestant === "crax")
    .map(({ runtime, subject }) => {
      const cell = (contestant: string) =>
        findCell(results, { suite, runtime, subject, contestant });
      return [
        runtime === "any" ? subject : `${RUNTIMES[runtime]}, ${subject}`,
        ...Object.keys(columns).map((name) => figure(cell(name))),
        ...compared.map((name) => ratio(cell("crax"), cell(name))),
      ];
    });
  const ratios = compared.map((name) => `Crax ÷ ${columns[name]}`);
  return table([heading, ...Object.values(columns), ...ratios], rows);
}

function conditionsTable({ runs }: Results): string {
  const all = Object.values(runs);
  const distinct = (values: string[]) => [...new Set(values)].join("; ");
  const versions = all.flatMap((run) => Object.entries(run.versions).map((pair) => pair.join(" ")));
  const rounds = all.map((run) =>
    `${run.rounds} of ${run.seconds} s, over ${run.starts} starts with ${run.warmup} s of warm-up each`
  );
  const rows = [
    ["Date", distinct(Object.keys(runs).map((time) => time.slice(0, 10)))],
    ["Commit", distinct(all.map((run) => run.commit))],
    ["Hardware", distinct(all.map((run) => run.hardware))],
    ["Versions", distinct(versions)],
    ["Rounds", distinct(rounds)],
  ];
  return table(["Condition", "Value"], all.length > 0 ? rows : []);
}

/** Every table, by the name of its marker. One without results is "". */
export function sections(results: Results): Record<string, string> {
  return {
    summary: summaryTable(results),
    release: releaseTable(results),
    rates: ratesTable(results),
    matching: suiteTable(results, {
      suite: "matching",
      heading: "Nanoseconds per `fetch`",
      columns: { crax: "Crax", hono: "Hono" },
      compared: ["hono"],
    }),
    startup: suiteTable(results, {
      suite: "startup",
      heading: "With 200 routes",
      columns: { crax: "Crax", hono: "Hono" },
      compared: ["hono"],
    }),
    size: suiteTable(results, {
      suite: "size",
      heading: "Kilobytes",
      columns: { crax: "`@crax/routing`", hono: "`hono`", tiny: "`hono/tiny`" },
    }),
    database: suiteTable(results, {
      suite: "database",
      heading: "Microseconds per call",
      columns: { driver: "Driver", crax: "Crax", drizzle: "Drizzle" },
      compared: ["driver", "drizzle"],
    }),
    conditions: conditionsTable(results),
  };
}
