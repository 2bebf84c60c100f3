import process from "node:process";
import { inTurn } from "../http/plan.ts";

export interface Settings {
  rounds: number;
  /** For each contestant in each round. */
  seconds: number;
  databaseUrl: string;
}

interface Outcome {
  contestant: string;
  samples: number[];
  error?: string;
}

export interface Comparison {
  subject: string;
  outcomes: Outcome[];
}

interface Trial {
  /** What to time, by contestant. The argument counts the calls. */
  calls: Record<string, (index: number) => unknown>;
  /** Throws unless call number `index` gave the right result. */
  check(result: unknown, index: number): unknown;
  /** Runs before every batch, outside the timing. */
  reset?(): unknown;
  /** Calls between two readings of the clock. */
  batch: number;
  unit: "ns" | "µs";
}

export const settings: Settings = JSON.parse(process.argv[2]!);

async function timePerCall(trial: Trial, contestant: string, seconds: number): Promise<number> {
  const call = trial.calls[contestant]!;
  let count = 0, elapsed = 0;
  while (elapsed < seconds * 1000) {
    await trial.reset?.();
    const began = performance.now();
    for (const end = count + trial.batch; count < end; count++) {
      const result = call(count);
      if (result instanceof Promise) await result;
    }
    elapsed += performance.now() - began;
  }
  return elapsed / count * (trial.unit === "ns" ? 1e6 : 1e3);
}

/** Checks, warms up and times each call in interleaved rounds, then prints the comparison. */
export async function compare(subject: string, trial: Trial): Promise<void> {
  const outcomes = Object.keys(trial.calls).map((contestant): Outcome => ({
    contestant,
    samples: [],
  }));
  for (const outcome of outcomes) {
    try {
      for (const index of [0, 7]) {
        await trial.reset?.();
        await trial.check(await trial.calls[outcome.contestant]!(index), index);
      }
      await timePerCall(trial, outcome.contestant, settings.seconds * 15);
    } catch (error) {
      outcome.error = (error as Error).message.slice(0, 1000);
    }
  }
  for (let round = 0; round < settings.rounds; round++) {
    for (const { contestant, samples, error } of inTurn(outcomes, round)) {
      if (!error) samples.push(await timePerCall(trial, contestant, settings.seconds));
    }
  }
  console.log(JSON.stringify({ subject, outcomes } satisfies Comparison));
}
