import type { MigrationOperation } from "../format.ts";

export interface Place {
  table: string;
  column?: string;
}

/** Follows a migration's operations, to tell what a name stood for before the first of them. */
export class Trail {
  readonly #passed: MigrationOperation[] = [];

  follow(operation: MigrationOperation): void {
    if (operation.op === "sql") this.#passed.push(...operation.state ?? []);
    this.#passed.push(operation);
  }

  /** Undefined for what the migration has made itself. */
  origin({ table, column }: Place): Place | undefined {
    for (const operation of this.#passed.toReversed()) {
      if (operation.op === "renameTable" && operation.to === table) table = operation.table;
      if (!("table" in operation) || operation.table !== table) continue;
      if (operation.op === "createTable") return undefined;
      if (operation.op === "addColumn" && operation.column.name === column) return undefined;
      if (operation.op === "renameColumn" && operation.to === column) column = operation.name;
    }
    return { table, column };
  }

  /** Whether an operation on a column finds its table's rows as they were before the migration. */
  isUndisturbed(operation: MigrationOperation): boolean {
    if (!("column" in operation) || "using" in operation && operation.using) return false;
    const { table, column: { name } } = operation;
    const origin = this.origin({ table, column: name });
    return origin?.table === table && origin.column === name &&
      this.#passed.every((other) =>
        "table" in other &&
        !(other.op === "alterColumn" && other.table === table && other.column.name === name)
      );
  }
}
