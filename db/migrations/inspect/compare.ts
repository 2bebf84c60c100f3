import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { type Table, withKeyedNumbering } from "../plan/table.ts";
import { compareColumn } from "./compare-columns.ts";
import { compareConstraints, type Subjects } from "./compare-constraints.ts";
import type { Difference } from "./difference.ts";
import { surveyTables } from "./survey.ts";
import { findRelations, tableMatcher } from "./tables.ts";

/** Enough to notice another form of time, and few enough that a check stays quick. */
const SAMPLED_ROWS = 1_000;

export interface Comparison {
  exists: boolean;
  differences: Difference[];
  /** The description with the constraints that exist, under their live names. */
  adopted: Table;
}

async function compareTable(
  connection: DedicatedConnection,
  { table, found, isSameTable }: Subjects,
): Promise<Comparison> {
  const differences: Difference[] = [];
  for (
    const column of (connection.engine === "postgres" ? table : withKeyedNumbering(table)).columns
  ) {
    differences.push(...await compareColumn(connection, { column, table: found }));
  }
  for (const { name } of found.columns) {
    if (table.columns.some((column) => column.name === name)) continue;
    const text = `column ${table.name}.${name} is only in the database`;
    differences.push({ kind: "conflict", text });
  }
  const keys = await compareConstraints(connection, { table, found, isSameTable });
  const notes = found.live.notes.map((what): Difference => (
    { kind: "note", text: `table ${table.name} has ${what}, which models cannot describe` }
  ));
  return {
    exists: true,
    differences: [...differences, ...keys.differences, ...notes],
    adopted: { ...table, constraints: keys.constraints },
  };
}

/** How the database differs from each described table. */
export async function compareTables(
  connection: DedicatedConnection,
  tables: readonly Table[],
): Promise<Comparison[]> {
  const relations = await findRelations(connection, tables.map(({ name }) => name));
  const survey = await surveyTables(connection, { relations, rows: SAMPLED_ROWS });
  const isSameTable = await tableMatcher(connection);
  const comparisons: Comparison[] = [];
  for (const table of tables) {
    const found = survey.tables.get(table.name);
    const isView = found?.live.standsApart === "a view";
    const text = `table ${table.name} is ${isView ? "a view" : "missing"}`;
    comparisons.push(
      found && !isView
        ? await compareTable(connection, { table, found, isSameTable })
        : { exists: isView, differences: [{ kind: "conflict", text }], adopted: table },
    );
  }
  return comparisons;
}
