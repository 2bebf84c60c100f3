import { MigrationError } from "../error.ts";
import type { MigrationOperation } from "../format.ts";
import type { SchemaState } from "./state.ts";

function reverseOf(operation: MigrationOperation, before: SchemaState): MigrationOperation {
  if (operation.op === "sql" || operation.op === "run") {
    if (operation.down === null) {
      throw new MigrationError(`its "${operation.op}" step has no reverse (down is null)`);
    }
    return operation.op === "sql"
      ? { op: "sql", up: operation.down, down: operation.up }
      : { op: "run", up: operation.down, down: operation.up };
  }
  const { table } = operation;
  switch (operation.op) {
    case "createTable":
      return { op: "dropTable", table };
    case "adoptTable":
      return { op: "releaseTable", table };
    case "releaseTable":
    case "dropTable": {
      const { columns, constraints } = before.table(table);
      return {
        op: operation.op === "dropTable" ? "createTable" : "adoptTable",
        table,
        columns,
        constraints,
      };
    }
    case "renameTable":
      return { op: "renameTable", table: operation.to, to: table };
    case "moveTable":
      return { op: "moveTable", table, to: before.table(table).app };
    case "addColumn":
      return { op: "dropColumn", table, name: operation.column.name };
    case "dropColumn": {
      const column = before.column(table, operation.name);
      return { op: "addColumn", table, column, fill: operation.reverseFill };
    }
    case "alterColumn": {
      const column = before.column(table, operation.column.name);
      const { reverseFill: fill, reverseUsing: using } = operation;
      return { op: "alterColumn", table, column, fill, using };
    }
    case "addConstraint":
      return { op: "dropConstraint", table, name: operation.constraint.name };
    case "dropConstraint":
      return { op: "addConstraint", table, constraint: before.constraint(table, operation.name) };
    case "renameColumn":
    case "renameConstraint":
      return { op: operation.op, table, name: operation.to, to: operation.name };
  }
}

/** Applies the operations to `state`, and gives the operations that undo them. */
export function applyAndReverse(
  state: SchemaState,
  { operations, app }: { operations: readonly MigrationOperation[]; app: string },
): MigrationOperation[] {
  return operations.map((operation) => {
    const reverse = reverseOf(operation, state);
    if (operation.op === "sql" && operation.state) {
      return { ...reverse, state: applyAndReverse(state, { operations: operation.state, app }) };
    }
    state.apply(operation, app);
    return reverse;
  }).reverse();
}
