import type { ColumnSchema } from "../../schema/table.ts";
import { canonical, digest } from "../files/checksum.ts";
import type { Table } from "../plan/table.ts";

/**
 * The definitions that a migration has replaced, in the engine's words, each under the description
 * that it had. A description may say less than the engine knows, so a revert takes them from here.
 */
export class Originals {
  readonly #kept: Record<string, unknown>;
  #hasNews = false;

  constructor(stored?: string) {
    this.#kept = stored ? JSON.parse(stored).originals : {};
  }

  /** The first one stays: a later step, or a resumed one, sees what the migration has made of it. */
  keep(subject: readonly unknown[], original: unknown): void {
    const key = digest(canonical(subject));
    if (key in this.#kept) return;
    this.#kept[key] = original;
    this.#hasNews = true;
  }

  recall<Original>(subject: readonly unknown[]): Original | undefined {
    return this.#kept[digest(canonical(subject))] as Original | undefined;
  }

  /** The text for the history, if anything was kept since the last call. */
  takeNews(): string | undefined {
    if (!this.#hasNews) return undefined;
    this.#hasNews = false;
    return JSON.stringify({ v: 1, originals: this.#kept });
  }
}

/** What a step has at hand to fit its SQL to the database as it is. */
export interface Live {
  select<Row = Record<string, string>>(sql: string): Promise<Row[]>;
  originals: Originals;
}

export function columnSubject(table: string, column: ColumnSchema): unknown[] {
  return ["column", table, column];
}

export function constraintSubject(table: string, constraint: object): unknown[] {
  return ["constraint", table, constraint];
}

export function tableSubject({ name, columns, constraints }: Table): unknown[] {
  return ["table", name, columns, constraints];
}
