import { join } from "node:path";
import { BENCH } from "../http/machine.ts";
import type { Plan } from "../http/plan.ts";
import { startPinned } from "../http/processes.ts";
import { type Measurement, RESULTS_FOLDER } from "../report/results.ts";
import type { Comparison, Settings } from "./compare.ts";

/** Runs a suite's script on each runtime. The script prints one comparison on each line. */
export async function* measureInProcess(
  plan: Plan,
  suite: "matching" | "database",
): AsyncGenerator<Measurement[]> {
  const { rounds, databaseUrl } = plan;
  // A call takes far less time than a slice of load needs.
  const settings: Settings = { rounds, seconds: plan.seconds / 10, databaseUrl };
  for (const { name: runtime, command } of plan.runtimes) {
    const script = [join(BENCH, `overhead/${suite}.ts`), JSON.stringify(settings)];
    const place = { core: plan.cores.server, cwd: RESULTS_FOLDER };
    const output = await startPinned([...command, ...script], place).finished;
    for (const line of output.split("\n").filter((text) => text.startsWith("{"))) {
      const { subject, outcomes }: Comparison = JSON.parse(line);
      yield outcomes.map((outcome) => ({ suite, runtime, subject, ...outcome }));
    }
  }
}
