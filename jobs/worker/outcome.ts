import { CENTURY } from "../checks.ts";
import type { Definition } from "../definition.ts";
import type { JobRow } from "../table/models.ts";
import type { Clock } from "./clock.ts";
import type { Claim } from "./leases.ts";
import { describeError } from "./log.ts";

const FIRST_WAIT = 5_000;
const LONGEST_WAIT = 12 * 3_600_000;

/** Why a job is aborted when its worker stops. That attempt does not count against it. */
export class WorkerStopped extends Error {
  override readonly name = "AbortError";
}

function waitAfter(attempt: number, { backoff = FIRST_WAIT }: Pick<Definition, "backoff">): number {
  if (typeof backoff === "number") {
    return Math.min(backoff * 2 ** Math.min(attempt - 1, 50), Math.max(backoff, LONGEST_WAIT));
  }
  try {
    const wait = backoff(attempt);
    if (wait >= 0) return Math.min(wait, CENTURY);
  } catch (error) {
    console.error("A job's backoff failed:", error);
  }
  return waitAfter(attempt, {});
}

/** How a row changes after an attempt that threw. */
export function afterFailure(
  thrown: unknown,
  { job, claim, clock }: { job: Definition; claim: Claim; clock: Clock },
): Partial<JobRow> {
  const error = describeError(thrown);
  if (thrown instanceof WorkerStopped) {
    return { state: "ready", error, max_attempts: claim.max_attempts + 1, expires_at: null };
  }
  if (Object(thrown).permanent === true || claim.attempts >= claim.max_attempts) {
    return { state: "failed", error, unique_key: null, finished_at: clock.now(), expires_at: null };
  }
  // Jobs that failed together must not all come back together.
  const next = clock.now(waitAfter(claim.attempts, job) * (0.75 + Math.random() / 2));
  return { state: "scheduled", error, run_at: next, expires_at: next };
}
