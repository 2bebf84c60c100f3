import { HeaderKeys, runWithContext } from "@crax/context";
import { checkInput, type Definition, type JobRun } from "../definition.ts";
import type { JobLogEntry, RunnerOptions } from "../options.ts";
import { decodeInput } from "../table/input.ts";
import type { Claim, Leases } from "./leases.ts";

/** Milliseconds that an aborted job has to end, before the worker goes on without it. */
export const GRACE = 2_000;

export interface Surroundings extends Pick<RunnerOptions, "around"> {
  readonly leases: Leases;
  readonly log: (entry: JobLogEntry) => void;
  readonly onError: (error: unknown) => void;
}

/** One run of a job's function, with its time limit and its heartbeat. */
export class Attempt {
  readonly job: Definition;
  readonly claim: Claim;
  readonly #surroundings: Surroundings;
  readonly #controller = new AbortController();
  readonly #start = performance.now();
  #context: Record<string, string> = {};
  #failure: { error: unknown } | undefined;
  #timers: Record<string, ReturnType<typeof setTimeout>> | undefined = {};
  #abandon = () => {};

  constructor(job: Definition, claim: Claim, surroundings: Surroundings) {
    this.job = job;
    this.claim = claim;
    this.#surroundings = surroundings;
  }

  /** Gives the failure, if there is one. An aborted attempt has failed, whatever it returns. */
  async run(): Promise<{ error: unknown } | undefined> {
    const { name, timeout } = this.job;
    this.#after("limit", timeout, () => {
      this.abort(new DOMException(`Job "${name}" took over ${timeout} ms`, "TimeoutError"));
    });
    this.#keepLease();
    await new Promise<void>((resolve) => {
      this.#abandon = resolve;
      this.#call().catch((error) => void (this.#failure ??= { error })).then(resolve);
    });
    for (const timer of Object.values(this.#timers!)) clearTimeout(timer);
    this.#timers = undefined;
    return this.#failure;
  }

  abort(reason: Error): void {
    if (!this.#timers || this.#controller.signal.aborted) return;
    this.#failure ??= { error: reason };
    this.#controller.abort(reason);
    this.#after("limit", GRACE, this.#abandon);
  }

  log(event: JobLogEntry["event"], message?: string): JobLogEntry {
    const { id, name, queue, attempts } = this.claim;
    const entry = {
      time: new Date().toISOString(),
      event,
      job: name,
      id,
      queue,
      attempt: attempts,
      duration: Math.round((performance.now() - this.#start) * 100) / 100,
      message,
      requestId: this.#context[HeaderKeys.requestId],
      correlationId: this.#context[HeaderKeys.correlationId],
    };
    try {
      this.#surroundings.log(entry);
    } catch (error) {
      this.#surroundings.onError(error);
    }
    return entry;
  }

  #after(name: string, milliseconds: number, action: () => void): void {
    if (!this.#timers) return;
    clearTimeout(this.#timers[name]);
    this.#timers[name] = setTimeout(action, milliseconds);
  }

  #lose(state: string): void {
    this.abort(new DOMException(`Job "${this.job.name}" ${state}`, "AbortError"));
  }

  /** The first heartbeat comes late, so that short jobs cost none. */
  #keepLease(): void {
    const { leases, onError } = this.#surroundings;
    const interval = leases.duration / 3;
    let isOverdue = false;
    const beat = async () => {
      // Cut off from the database, the worker must assume that another has been given the job.
      if (!isOverdue) this.#after("lease", 1.5 * interval, () => this.#lose("has lost its lease"));
      isOverdue = true;
      try {
        if (!await leases.renew(this.claim)) {
          return this.#lose("is cancelled or has lost its lease");
        }
        isOverdue = false;
        clearTimeout(this.#timers?.lease);
      } catch (error) {
        onError(error);
      }
      this.#after("beat", isOverdue ? interval / 4 : interval, beat);
    };
    this.#after("beat", interval, beat);
  }

  async #call(): Promise<void> {
    const { job, claim } = this;
    const controller = this.#controller;
    this.#context = { ...claim.context && JSON.parse(claim.context) };
    const run: JobRun = {
      id: claim.id,
      name: claim.name,
      queue: claim.queue,
      attempt: claim.attempts,
      runAt: claim.run_at,
      context: this.#context,
      // Node builds a signal when it is first read, which costs more than a small job.
      get signal() {
        return controller.signal;
      },
      log: (message) => void this.log("log", String(message)),
    };
    let work: Promise<void> | undefined;
    const perform = async () => {
      await job.run(await checkInput(job, decodeInput(claim.input), "run"), run);
    };
    const next = () => {
      // A hook may drop the promise, and an unhandled rejection would end the process.
      (work ??= perform()).catch(() => {});
      return work;
    };
    const { around } = this.#surroundings;
    await runWithContext(this.#context, () => around ? around(run, next) : next());
    // A hook can neither hide a failure nor have a job counted as done that never ran.
    if (!work) throw new TypeError(`Cannot run job "${job.name}": "around" did not call next()`);
    await work;
  }
}
