import { setTimeout as sleep } from "node:timers/promises";
import { wakeUp } from "@crax/db";
import type { Definition } from "../definition.ts";
import type { JobLogEntry } from "../options.ts";
import { EXPIRY_TOPIC, topicOf } from "../table/models.ts";
import { endsWithin } from "./alarm.ts";
import { Attempt, GRACE, type Surroundings } from "./attempt.ts";
import type { Claim } from "./leases.ts";
import { afterFailure, WorkerStopped } from "./outcome.ts";

export interface Ending {
  readonly entry: JobLogEntry;
  readonly failure: { error: unknown } | undefined;
}

const RECORD_AGAIN_AFTER = 250;

/** Runs claimed jobs, and records how they end. */
export class Runner {
  readonly names: readonly string[];
  readonly #jobs: ReadonlyMap<string, Definition>;
  readonly #surroundings: Surroundings;
  readonly #running = new Map<Attempt, Promise<Ending>>();
  #stopped: WorkerStopped | undefined;

  constructor(jobs: ReadonlyMap<string, Definition>, surroundings: Surroundings) {
    this.names = [...jobs.keys()];
    this.#jobs = jobs;
    this.#surroundings = surroundings;
  }

  /** `ran` resolves when the job's place is free, and `ended` once the result is stored. */
  start(claim: Claim): { ran: Promise<unknown>; ended: Promise<Ending> } {
    const attempt = new Attempt(this.#jobs.get(claim.name)!, claim, this.#surroundings);
    const ran = this.#stopped ? Promise.resolve({ error: this.#stopped }) : attempt.run();
    const ended = ran.then((failure) => this.#end(attempt, failure));
    this.#running.set(attempt, ended);
    return { ran, ended };
  }

  /** Waits for `intake` to end and then for the running jobs. At the timeout it hands them back. */
  async stop(intake: Promise<unknown>, timeout: number): Promise<void> {
    const allEnded = () => Promise.all(this.#running.values());
    const isIdle = await endsWithin(intake.then(allEnded), timeout);
    this.#stopped = new WorkerStopped("The worker has stopped");
    if (isIdle) return;
    for (const attempt of this.#running.keys()) attempt.abort(this.#stopped);
    await endsWithin(allEnded(), 2 * GRACE);
  }

  async #end(attempt: Attempt, failure: Ending["failure"]): Promise<Ending> {
    const { job, claim } = attempt;
    const { leases } = this.#surroundings;
    const change = failure && afterFailure(failure.error, { job, claim, clock: leases.clock });
    const isHeld = await this.#record(async () => {
      if (!change) return await leases.complete(claim, job.keep);
      const isChanged = await leases.change(claim, change);
      wakeUp(change.state === "ready" ? topicOf(claim.queue) : EXPIRY_TOPIC);
      return isChanged;
    });
    this.#running.delete(attempt);
    const event = !isHeld
      ? "lost"
      : !change
      ? "done"
      : change.state === "failed"
      ? "failed"
      : "retry";
    return { entry: attempt.log(event, change?.error ?? undefined), failure };
  }

  /** Outlasts an outage: to give up would have the job run again. */
  async #record(write: () => Promise<boolean>): Promise<boolean> {
    for (;; await sleep(RECORD_AGAIN_AFTER)) {
      try {
        return await write();
      } catch (error) {
        this.#surroundings.onError(error);
        if (this.#stopped) return false;
      }
    }
  }
}
