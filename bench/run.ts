// Measures Crax beside its peers. See `deno task bench --help`.
import process from "node:process";
import { installDependencies, SetupError } from "./http/machine.ts";
import { type Options, readOptions, USAGE } from "./http/options.ts";
import type { Plan } from "./http/plan.ts";
import { withPlan } from "./http/prepare.ts";
import { wasStopped } from "./http/processes.ts";
import { serveAlone } from "./http/serve-alone.ts";
import { measureThroughput } from "./http/throughput.ts";
import { measureInProcess } from "./overhead/in-process.ts";
import { measureSize } from "./overhead/size.ts";
import { measureStartup } from "./overhead/startup.ts";
import { figure } from "./report/cells.ts";
import {
  describeRun,
  type Measurement,
  merge,
  readResults,
  type Results,
  type Suite,
  writeResults,
} from "./report/results.ts";
import { sections } from "./report/sections.ts";
import { writeDocs } from "./report/write-docs.ts";

const suites: Record<Suite, (plan: Plan) => AsyncIterable<Measurement[]>> = {
  http: measureThroughput,
  matching: (plan) => measureInProcess(plan, "matching"),
  startup: measureStartup,
  size: measureSize,
  database: (plan) => measureInProcess(plan, "database"),
};

function showProgress(cells: readonly Measurement[]): void {
  const { suite, runtime, subject } = cells[0]!;
  const figures = cells.map((cell) => `${cell.contestant} ${figure(cell)}`).join(", ");
  console.error(
    `[${Math.round(performance.now() / 1000)} s] ${suite} ${runtime} ${subject}: ${figures}`,
  );
  for (const { contestant, error } of cells) if (error) console.error(`  ${contestant}: ${error}`);
}

async function measure(plan: Plan, selected: readonly Suite[]): Promise<Results> {
  const run = new Date().toISOString();
  const results: Results = { format: 1, runs: { [run]: describeRun(plan) }, measurements: [] };
  for (const suite of selected) {
    for await (const cells of suites[suite](plan)) {
      if (wasStopped()) return results;
      showProgress(cells);
      results.measurements.push(...cells.map((cell) => ({ ...cell, run })));
      // After every step, so that an interrupted run can still be merged.
      writeResults("latest", results);
    }
  }
  return results;
}

/** Prints and stores the results as asked, and gives the exit code. */
function report(latest: Results, options: Options): number {
  const merges = options.merge || options.write && !options.saved;
  let shown = options.saved ? readResults("saved") : latest;
  if (merges) shown = merge(readResults("saved"), latest);
  if (shown.measurements.length === 0) {
    const cause = options.saved
      ? "nothing was saved with --merge"
      : "the selection has no contestant";
    throw new SetupError(`Cannot report: ${cause}`);
  }
  if (merges) writeResults("saved", shown);
  console.log(`\n${Object.values(sections(shown)).filter(Boolean).join("\n\n")}`);
  if (options.write) writeDocs(shown);
  return shown.measurements.some((cell) => cell.error) ? 1 : 0;
}

async function main(args: string[]): Promise<number> {
  const options = readOptions(args);
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  if (options.saved) return report(readResults("latest"), options);
  installDependencies();
  if (options.serve) return withPlan(options, serveAlone).then(() => 0);
  return report(await withPlan(options, (plan) => measure(plan, options.suites)), options);
}

try {
  process.exit(await main(process.argv.slice(2)));
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(error.message);
  process.exit(2);
}
