import type { Decisions } from "../migrations/detect/changes.ts";
import { parseValue } from "../migrations/detect/values.ts";
import { MigrationError, reasonOf } from "../migrations/error.ts";
import { describeType } from "../migrations/plan/describe.ts";
import type { ColumnDefault, ColumnSchema } from "../schema/table.ts";
import { type Arguments, type Flag, UsageError } from "./arguments.ts";
import { isYes } from "./command.ts";
import type { MigrationTerminal } from "./terminal.ts";

export const answerFlags: Record<string, Flag> = {
  rename: { value: "old=new", repeats: true, help: "Rename a table, or table.column=column" },
  drop: { value: "name", repeats: true, help: "Drop a table or table.column, with its data" },
  fill: { value: "table.column=value", repeats: true, help: "Fill a newly required column" },
  "no-fill": { value: "table.column", repeats: true, help: "Fail if any row lacks its value" },
};

/** Decisions from flags, and else from the person at the terminal. */
export class Answers implements Decisions {
  /** What flags said, by "flag subject". An answer is removed when it is used. */
  readonly #given = new Map<string, string>();
  readonly #unanswered: string[] = [];
  readonly #terminal: MigrationTerminal;

  constructor(args: Arguments, terminal: MigrationTerminal) {
    this.#terminal = terminal;
    for (const [flag, { value: form }] of Object.entries(answerFlags)) {
      for (const text of args.all(flag)) {
        const [subject, ...value] = text.split("=");
        if (form!.includes("=") !== value.length > 0) {
          throw new UsageError(`Cannot read --${flag} ${text}: expected ${form}`);
        }
        this.#given.set(`${flag} ${subject}`, value.join("="));
      }
    }
  }

  #take(flag: string, subject: string): string | undefined {
    const answer = this.#given.get(`${flag} ${subject}`);
    this.#given.delete(`${flag} ${subject}`);
    return answer;
  }

  async #ask(question: string): Promise<string> {
    return await this.#terminal.ask!(question) ?? stop();
  }

  async renameOf(
    { table, name }: { table?: string; name: string },
    candidates: readonly string[],
  ): Promise<string | undefined> {
    const prefix = table ? `${table}.` : "";
    const subject = prefix + name;
    const noun = table ? "column" : "table";
    // A name that a flag has reserved is not offered for anything else.
    const reserved = [...this.#given]
      .filter(([key]) => key.startsWith(`rename ${prefix}`) && key !== `rename ${subject}`)
      .filter(([key]) => key.includes(".") === Boolean(table)).map(([, to]) => to);
    const free = candidates.filter((candidate) => !reserved.includes(candidate));
    const given = this.#take("rename", subject);
    if (given !== undefined) {
      const to = free.find((candidate) => given === candidate || given === prefix + candidate);
      if (to) return to;
      throw new UsageError(`Cannot rename ${subject}: the models have no new ${noun} "${given}"`);
    }
    if (this.#take("drop", subject) !== undefined) return undefined;
    if (!this.#terminal.ask) {
      const renames = free.slice(0, 3).map((to) =>
        `--rename ${subject}=${to} to keep its data, or `
      );
      this.#unanswered.push(
        `The ${noun} ${subject} is gone: give ${renames.join("")}--drop ${subject} to delete it`,
      );
      return undefined;
    }
    for (const to of free) {
      if (isYes(await this.#ask(`Was the ${noun} ${subject} renamed to ${to}? [y/N]`))) return to;
    }
    return isYes(await this.#ask(`Drop the ${noun} ${subject} and its data? [y/N]`))
      ? undefined
      : stop();
  }

  /** One value in two rows would break the constraint, and only when the migration runs. */
  async #withoutFill(subject: string): Promise<undefined> {
    const advice =
      "add it as nullable, give each row its own value in a data step, then require it";
    if (this.#take("fill", subject) !== undefined) {
      throw new UsageError(
        `Cannot fill ${subject} with one value: it is unique. Either ${advice}, or give ` +
          `--no-fill ${subject} if no row will lack a value`,
      );
    }
    if (this.#take("no-fill", subject) !== undefined) return;
    const problem =
      `The column ${subject} is required and unique, so no one value can fill it: ${advice}`;
    if (!this.#terminal.ask) {
      this.#unanswered.push(`${problem}, or give --no-fill ${subject} if none will lack a value`);
    } else if (!isYes(await this.#ask(`${problem}.\nGo on, as no row will lack a value? [y/N]`))) {
      stop();
    }
  }

  async fillOf(
    table: string,
    column: ColumnSchema,
    isUnique: boolean,
  ): Promise<ColumnDefault | undefined> {
    const subject = `${table}.${column.name}`;
    if (isUnique) return await this.#withoutFill(subject);
    const given = this.#take("fill", subject);
    try {
      if (given !== undefined) return parseValue(column, given);
    } catch (error) {
      throw new UsageError(`Cannot fill ${subject}: ${reasonOf(error)}`);
    }
    if (this.#take("no-fill", subject) !== undefined) return undefined;
    if (!this.#terminal.ask) {
      this.#unanswered.push(
        `The column ${subject} is required and has no default: give --fill ${subject}=<value> ` +
          `for the existing rows, or --no-fill ${subject} if none will lack a value`,
      );
      return undefined;
    }
    while (true) {
      const answer = await this.#ask(
        `The column ${subject} (${describeType(column)}) is required and has no default.\n` +
          'Value for existing rows ("" is empty text; leave blank if none will lack a value):',
      );
      try {
        return answer === "" ? undefined : parseValue(column, answer === '""' ? "" : answer);
      } catch (error) {
        this.#terminal.warn(`Cannot fill ${subject}: ${reasonOf(error)}`);
      }
    }
  }

  /** Throws if a question is open, or a flag answered none. */
  finish(): void {
    const unused = [...this.#given.keys()].map((key) => `--${key} matches no change in the models`);
    const lines = [...this.#unanswered, ...unused].map((line) => `\n  ${line}`).join("");
    if (lines) throw new MigrationError(`Cannot make migrations, and nothing was written:${lines}`);
  }
}

function stop(): never {
  throw new MigrationError("Stopped: nothing was written");
}
