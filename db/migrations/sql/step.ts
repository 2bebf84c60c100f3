import type { Engine } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import type { MigrationContext } from "../format.ts";
import type { Live } from "../live/originals.ts";
import type { SchemaState } from "../plan/state.ts";

/** A query that must find no row, and what it means if it does. A `detail` column says where. */
export interface Guard {
  query: string;
  problem: string;
}

/** The smallest part of a migration that succeeds or fails as a whole. */
export interface Step {
  label: string;
  action: string | ((context: MigrationContext) => unknown);
  guards?: readonly Guard[];
  /**
   * Gives the SQL to run in place of `action`, made from the definitions that the database really
   * has. `action` has only the descriptions to go by, and serves the SQL files.
   */
  fit?: (live: Live) => string | undefined | Promise<string | undefined>;
  /** For SQL files: the checks that `action` loses nothing which `fit` would keep. */
  assumes?: readonly Guard[];
  /** Why it can have no SQL file. */
  needsConnection?: string;
  /** Whether no earlier step changes what its guards look at, so that they can run before all. */
  isForeseeable?: boolean;
  /** The table whose definition the statement changes. Absent if it changes rows, or is unknown. */
  defines?: string;
  /** Whether a user wrote it, so that its effects are unknown. */
  handWritten?: boolean;
  /** For a data step, the tables as they are at that point. */
  state?: SchemaState;
  /** The table in which it adds a foreign key, or changes values that one may use, on SQLite. */
  relinks?: string;
}

/** A step before it is labelled with its operation. */
export type Statement = Omit<Step, "label">;

export function joinSql(statements: readonly string[]): string {
  return statements.join(";\n");
}

export function forEngine<T extends string | readonly string[]>(
  engine: Engine,
  given: T | { [name in Engine]?: T },
): T {
  if (typeof given === "string" || Array.isArray(given)) return given as T;
  const chosen = (given as { [name in Engine]?: T })[engine];
  if (chosen === undefined) throw new MigrationError(`it has no SQL for ${engine}`);
  return chosen;
}
