import { define, type Definition, type JobOptions, type JobRun } from "./definition.ts";
import type { EnqueueOptions } from "./enqueue.ts";

let loading: Promise<typeof import("./enqueue.ts")> | undefined;
const load = () => loading ??= import("./enqueue.ts");

/** A job of any input. */
export interface AnyJob {
  /** The name by which its stored rows find it. */
  readonly name: string;
  /** For Crax's own use. */
  readonly "~definition": unknown;
}

/** What {@linkcode job} gives. */
export interface Job<Input = void> extends AnyJob {
  /**
   * Stores the job, as part of the open transaction if there is one, and gives its id. If a job with
   * the same unique key waits or runs, it stores nothing and gives that one's id.
   */
  enqueue(input: Input, options?: EnqueueOptions): Promise<string>;
  /** Stores a job for each input, all or none. */
  enqueueMany(inputs: Iterable<Input>, options?: EnqueueOptions): Promise<void>;
}

/** Defines work for later. It runs at least once, so write it to be safe to repeat. */
export function job<Input = void, Output = Input>(
  name: string,
  options: JobOptions<Input, Output>,
  run: (input: NoInfer<Output>, run: JobRun) => unknown,
): Job<Input> {
  const definition = define(name, options as JobOptions, run as Definition["run"]);
  return {
    name,
    "~definition": definition,
    enqueue: async (input, options) => (await load()).enqueue(definition, input, options),
    enqueueMany: async (inputs, options) => (await load()).enqueueMany(definition, inputs, options),
  };
}

/** Whether a value came from {@linkcode job}, as when looking through a module's exports. */
export function isJob(value: unknown): value is AnyJob {
  return typeof value === "object" && value !== null && "~definition" in value;
}

export function definitionsOf(jobs: readonly AnyJob[]): Map<string, Definition> {
  if (!Array.isArray(jobs) || !jobs.every(isJob)) {
    throw new TypeError('Cannot run jobs: "jobs" must be a list of what job() gives');
  }
  const definitions = new Map<string, Definition>();
  for (const { name, "~definition": definition } of new Set(jobs)) {
    if (definitions.has(name)) throw new TypeError(`Cannot run jobs: two are named "${name}"`);
    definitions.set(name, definition as Definition);
  }
  return definitions;
}
