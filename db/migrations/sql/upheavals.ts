import { columnClauses } from "../../schema/column-definition.ts";
import { enumChecks } from "../../schema/create-table.ts";
import type { Engine } from "../../schema/table.ts";
import type { MigrationOperation } from "../format.ts";
import type { Upheaval } from "../live/dependents.ts";
import type { SchemaState } from "../plan/state.ts";
import { toSchema } from "../plan/table.ts";
import { Trail } from "../plan/trail.ts";
import { columnChange } from "./column-change.ts";

function upheavalOf(
  operation: MigrationOperation,
  { engine, state }: { engine: Engine; state: SchemaState },
): Upheaval | undefined {
  if (!("table" in operation)) return undefined;
  const { op, table } = operation;
  if (op === "dropTable") return { table, fate: "dropped" };
  if (op === "renameTable") return { table, fate: "renamed" };
  if (op === "dropColumn") return { table, column: operation.name, fate: "dropped" };
  if (op === "renameColumn") return { table, column: operation.name, fate: "renamed" };
  if (op !== "alterColumn" || engine !== "mysql") return undefined;
  const from = state.column(table, operation.column.name);
  const [old, wanted] = [from, operation.column].map((column) => columnClauses(engine, column));
  if (columnChange(engine, { operation, from }).computed) {
    return { table, column: from.name, fate: "replaced" };
  }
  const isRetyped = old!.type !== wanted!.type || old!.collation !== wanted!.collation;
  return isRetyped ? { table, column: from.name, fate: "retyped" } : undefined;
}

/** What the operations do that could break others' work, under the names from before the first. */
export function upheavalsOf(
  operations: readonly MigrationOperation[],
  { engine, state: start, app }: { engine: Engine; state: SchemaState; app: string },
): Upheaval[] {
  const state = start.copy();
  const trail = new Trail();
  return operations.flatMap((operation) => {
    const upheaval = upheavalOf(operation, { engine, state });
    const origin = upheaval && trail.origin(upheaval);
    trail.follow(operation);
    state.apply(operation, app);
    return origin ? [{ ...upheaval, ...origin }] : [];
  });
}

/** The names of all described constraints. The steps see to those themselves. */
export function describedNames(engine: Engine, { tables }: SchemaState): string[] {
  return [...tables.values()]
    .flatMap((table) => [...table.constraints, ...enumChecks(engine, toSchema(table))])
    .map(({ name }) => name);
}
