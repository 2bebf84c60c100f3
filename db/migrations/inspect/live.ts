import type { ForeignKeyAction } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";

/** A column as the engine reports it. */
export interface LiveColumn {
  name: string;
  /** In the engine's words, lower case. */
  type: string;
  nullable: boolean;
  autoIncrement: boolean;
  /** As SQL. */
  default?: string;
}

/** A table as the engine reports it. A constraint that has no name there has the name "". */
export interface LiveTable {
  name: string;
  columns: LiveColumn[];
  constraints: MigrationConstraint[];
  /** What models cannot describe, and migrations leave in place. */
  notes: string[];
  /** What models cannot describe, and a migration of the table could lose. */
  obstacles: string[];
}

export type Select = <Row>(sql: string, values?: Record<string, unknown>) => Promise<Row[]>;

export function emptyTable(name: string): LiveTable {
  return { name, columns: [], constraints: [], notes: [], obstacles: [] };
}

export function toAction(table: LiveTable, rule: string): ForeignKeyAction {
  if (rule.toLowerCase() !== "set default") return rule.toLowerCase() as ForeignKeyAction;
  table.obstacles.push("a foreign key with SET DEFAULT");
  return "no action";
}

export function groupBy<Row>(
  rows: readonly Row[],
  keyOf: (row: Row) => unknown,
): [Row, ...Row[]][] {
  const groups = new Map<unknown, [Row, ...Row[]]>();
  for (const row of rows) groups.get(keyOf(row))?.push(row) ?? groups.set(keyOf(row), [row]);
  return [...groups.values()];
}
