import { hostname } from "node:os";
import process from "node:process";
import { databaseEngine } from "@crax/db";
import { FORMAT, type JobRow, StoredJob } from "../table/models.ts";
import { inBatches } from "./batches.ts";
import { Clock } from "./clock.ts";
import { type Selection, take } from "./take.ts";

const CLAIMED = [
  "id",
  "name",
  "queue",
  "input",
  "context",
  "unique_key",
  "attempts",
  "max_attempts",
  "run_at",
] as const;

export type Claim = Pick<JobRow, typeof CLAIMED[number]>;

/** These jobs, if they still wait and this worker can run them. */
export function waitingAmong(ids: readonly string[], names: readonly string[]): Selection {
  return {
    sql: `where id in (:wanted) and format = ${FORMAT} and name in (:names) ` +
      "and state not in ('scheduled', 'running', 'done', 'failed', 'cancelled') order by id",
    values: { wanted: ids, names },
    index: "primary",
    waits: true,
  };
}

/**
 * One worker's hold on its jobs. Every write names the worker and the attempt, so that it changes
 * nothing once the job has been cancelled or given to another.
 */
export class Leases {
  readonly clock: Clock = new Clock();
  readonly duration: number;
  readonly #worker = `${hostname().slice(0, 70)}:${process.pid}:${crypto.randomUUID().slice(0, 8)}`;
  readonly #completions = new Map<string, (id: string) => Promise<Set<string>>>();

  constructor(duration: number) {
    this.duration = duration;
  }

  async claim(selection: Selection): Promise<Claim[]> {
    const start = performance.now();
    const claims = await take(selection, {
      set: "state = 'running', attempts = attempts + 1, worker = :worker, expires_at = :until",
      values: { worker: this.#worker, until: this.clock.now(this.duration) },
      returning: CLAIMED,
    });
    if (performance.now() - start < this.duration / 10) return claims;
    // The wait for a connection or a lock has used up part of the leases.
    const areHeld = await Promise.all(claims.map((claim) => this.renew(claim)));
    return claims.filter((_, at) => areHeld[at]);
  }

  renew(claim: Claim): Promise<boolean> {
    return this.change(claim, { expires_at: this.clock.now(this.duration) });
  }

  /** Undoes the claims of jobs that have not begun. */
  async giveBack(claims: readonly Claim[]): Promise<void> {
    for (const attempt of new Set(claims.map(({ attempts }) => attempts))) {
      const ids = claims.filter(({ attempts }) => attempts === attempt).map(({ id }) => id);
      await this.#update(ids, attempt, { state: "ready", attempts: attempt - 1, expires_at: null });
    }
  }

  /** False if the lease is lost. */
  async change({ id, attempts }: Claim, values: Partial<JobRow>): Promise<boolean> {
    return await this.#update([id], attempts, values) > 0;
  }

  /** Records a success. False if the lease is lost. */
  async complete({ id, attempts, unique_key }: Claim, keep: number): Promise<boolean> {
    // A transaction that enqueues the same key locks the row, and would hold up a whole batch.
    if (unique_key) return (await this.#complete([id], attempts, keep)).has(id);
    const kind = `${attempts} ${keep}`;
    if (!this.#completions.has(kind)) {
      this.#completions.set(kind, inBatches((ids) => this.#complete(ids, attempts, keep)));
    }
    return (await this.#completions.get(kind)!(id)).has(id);
  }

  async #complete(ids: string[], attempts: number, keep: number): Promise<Set<string>> {
    const changed = await this.#update(ids, attempts, {
      state: "done",
      unique_key: null,
      finished_at: this.clock.now(),
      expires_at: this.clock.now(keep),
    });
    if (changed === ids.length) return new Set(ids);
    const done = StoredJob.query.where({ state: "done", worker: this.#worker, attempts });
    return new Set(await done.where("id", "in", ids).pluck("id"));
  }

  #update(ids: string[], attempt: number, values: Partial<JobRow>): Promise<number> {
    const engine = databaseEngine();
    const set = Object.keys(values).map((column) => `${column} = :${column}`).join(", ");
    // One statement for any number of ids lets PostgreSQL keep it prepared.
    const [among, list] = engine === "postgres"
      ? ["= any (string_to_array(:ids, ',')::uuid[])", ids.join()]
      : ["in (:ids)", ids];
    // A bare comparison would tempt the planner to scan by state, past every dead row, not by key.
    return StoredJob.query.execute(
      `update crax_job set ${set} where id ${among} and lower(state) = 'running' ` +
        "and worker = :holder and attempts = :attempt",
      { ...values, ids: list, holder: this.#worker, attempt },
    );
  }
}
