import type { ColumnDefault, ColumnSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint, TableOperation } from "../format.ts";
import type { SchemaState } from "../plan/state.ts";

/** An operation, and the app whose migration it goes into. */
export interface Change {
  app: string;
  operation: TableOperation;
}

/** What the models cannot tell, and a person must. */
export interface Decisions {
  /** The new name of a table or column that is gone, or undefined if it is to be dropped. */
  renameOf(
    gone: { table?: string; name: string },
    candidates: readonly string[],
  ): Promise<string | undefined>;
  /** The value for rows that have none in a column that is now required. */
  fillOf(
    table: string,
    column: ColumnSchema,
    isUnique: boolean,
  ): Promise<ColumnDefault | undefined>;
}

/** Collects operations, and keeps the state that they lead to. */
export class Changes {
  readonly list: Change[] = [];
  readonly state: SchemaState;

  constructor(start: SchemaState) {
    this.state = start.copy();
  }

  add(operation: TableOperation, app: string = this.state.table(operation.table).app): void {
    this.state.apply(operation, app);
    this.list.push({ app, operation });
  }
}

export function sameButForName(a: MigrationConstraint, b: MigrationConstraint): boolean {
  return a.type === b.type && same({ ...a, name: "" }, { ...b, name: "" });
}
