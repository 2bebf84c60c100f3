import { transaction } from "@crax/db";
import { Cron } from "croner";
import { checkInput, type Definition } from "../definition.ts";
import { enqueue } from "../enqueue.ts";
import { StoredSchedule } from "../table/models.ts";

/** A job's schedule. Its row holds the time up to which some worker has enqueued its runs. */
export class Schedule {
  readonly #job: Definition;
  readonly #cron: Cron;
  readonly #rule: string;
  /** Nothing is due before this time, so the row need not be read until then. */
  #next = 0;

  constructor(job: Definition) {
    const { cron, timeZone = "UTC" } = job.schedule!;
    this.#job = job;
    this.#rule = `${cron} ${timeZone}`;
    try {
      this.#cron = new Cron(cron, { timezone: timeZone, mode: "5-or-6-parts" });
      if (!this.#cron.nextRun()) throw new Error("that time never comes");
    } catch (error) {
      const problem = (error as Error).message;
      throw new TypeError(`Cannot schedule job "${job.name}" at "${this.#rule}": ${problem}`);
    }
  }

  /** A new or changed schedule counts from now. */
  async register(now: Date): Promise<void> {
    const { name, schedule } = this.#job;
    await checkInput(this.#job, schedule!.input, "schedule");
    const values = { rule: this.#rule, checked_at: now };
    await StoredSchedule.query.bulkInsert([{ name, ...values }], { skipDuplicates: true });
    await StoredSchedule.query.where({ name }).where("rule", "!=", this.#rule).update(values);
  }

  /** Enqueues one run if any is due, however many were missed. Gives the time to look again. */
  async tick(now: Date): Promise<number> {
    if (now.getTime() < this.#next) return this.#next;
    const { name, schedule } = this.#job;
    const row = await StoredSchedule.query.get(name);
    if (!row) return await this.register(now), now.getTime();
    const due = this.#cron.nextRun(row.checked_at);
    if (!due || due > now) return this.#next = due?.getTime() ?? Infinity;
    await transaction(async () => {
      // Of all the workers that read the same time, one changes it.
      const unchanged = StoredSchedule.query.where({ name, checked_at: row.checked_at });
      if (await unchanged.update({ checked_at: now }) === 0) return;
      await enqueue(this.#job, schedule!.input, { runAt: due });
    }, { retries: 3 });
    return now.getTime();
  }
}
