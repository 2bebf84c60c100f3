import type { ColumnSchema } from "../../schema/table.ts";
import { messageOf, MigrationError } from "../error.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint, MigrationOperation } from "../format.ts";
import { withColumnRenamed } from "./expressions.ts";
import type { MigrationNode } from "./graph.ts";
import { columnsOf, type ForeignKey, type Table } from "./table.ts";

/** The tables that a list of operations has made. Tables are replaced, never changed. */
export class SchemaState {
  readonly tables: Map<string, Table>;

  constructor(tables: Iterable<Table> = []) {
    this.tables = new Map([...tables].map((table) => [table.name, table]));
  }

  static after(nodes: readonly MigrationNode[]): SchemaState {
    const state = new SchemaState();
    for (const node of nodes) {
      inMigration(node, () => node.operations.forEach((op) => state.apply(op, node.app)));
    }
    return state;
  }

  copy(): SchemaState {
    return new SchemaState(this.tables.values());
  }

  table(name: string): Table {
    return this.tables.get(name) ?? fail(`there is no table "${name}"`);
  }

  column(table: string, name: string): ColumnSchema {
    return this.table(table).columns.find((column) => column.name === name) ??
      fail(`there is no column "${table}.${name}"`);
  }

  constraint(table: string, name: string): MigrationConstraint {
    return this.table(table).constraints.find((constraint) => constraint.name === name) ??
      fail(`table "${table}" has no constraint "${name}"`);
  }

  /** The foreign keys that point to a table, its own included. */
  referencesTo(name: string): { table: Table; key: ForeignKey }[] {
    const found = [];
    for (const table of this.tables.values()) {
      for (const key of table.constraints) {
        if (key.type === "foreignKey" && key.references.table === name) found.push({ table, key });
      }
    }
    return found;
  }

  apply(operation: MigrationOperation, app: string): void {
    if (operation.op === "run") return;
    if (operation.op === "sql") return operation.state?.forEach((op) => this.apply(op, app));
    const name = operation.table;
    if (operation.op === "createTable" || operation.op === "adoptTable") {
      this.#requireFree(name);
      this.tables.set(name, { name, app, columns: [], constraints: [] });
      if (operation.op === "adoptTable") this.#retarget(name, ({ managed: _, ...to }) => to);
      operation.columns.forEach((column) => this.#addColumn(name, column));
      return operation.constraints.forEach((constraint) => this.#addConstraint(name, constraint));
    }
    const { columns, constraints } = this.table(name);
    switch (operation.op) {
      case "dropTable": {
        const user = this.referencesTo(name).find(({ table }) => table.name !== name);
        if (user) fail(`table "${user.table.name}" still refers to "${name}"`);
        return void this.tables.delete(name);
      }
      case "releaseTable":
        this.#retarget(name, (references) => ({ ...references, managed: false }));
        return void this.tables.delete(name);
      case "renameTable":
        this.#requireFree(operation.to);
        this.#retarget(name, (references) => ({ ...references, table: operation.to }));
        this.tables.set(operation.to, { ...this.table(name), name: operation.to });
        return void this.tables.delete(name);
      case "moveTable":
        return this.#update(name, { app: operation.to });
      case "addColumn":
        return this.#addColumn(name, operation.column);
      case "alterColumn": {
        const old = this.column(name, operation.column.name);
        if (!same(old.generated, operation.column.generated)) {
          fail(
            `column "${name}.${old.name}" must be dropped and added to change how it is generated`,
          );
        }
        return this.#update(name, { columns: swap(columns, old, operation.column) });
      }
      case "dropColumn": {
        const old = this.column(name, operation.name);
        const user = constraints.find((constraint) => columnsOf(constraint).includes(old.name));
        if (user) fail(`"${user.name}" still uses column "${name}.${old.name}"`);
        return this.#update(name, { columns: columns.filter((column) => column !== old) });
      }
      case "renameColumn":
        return this.#renameColumn(this.table(name), operation);
      case "addConstraint":
        return this.#addConstraint(name, operation.constraint);
      case "dropConstraint": {
        const old = this.constraint(name, operation.name);
        return this.#update(name, { constraints: constraints.filter((other) => other !== old) });
      }
      case "renameConstraint": {
        const old = this.constraint(name, operation.name);
        this.#requireFreeConstraint(name, operation.to);
        const renamed = { ...old, name: operation.to };
        return this.#update(name, { constraints: swap(constraints, old, renamed) });
      }
    }
  }

  #update(name: string, change: Partial<Table>): void {
    this.tables.set(name, { ...this.table(name), ...change });
  }

  #requireFree(name: string): void {
    if (this.tables.has(name)) fail(`table "${name}" exists already`);
  }

  #requireFreeColumn(table: string, name: string): void {
    if (this.table(table).columns.some((column) => column.name === name)) {
      fail(`column "${table}.${name}" exists already`);
    }
  }

  #requireFreeConstraint(table: string, name: string): void {
    if (this.table(table).constraints.some((constraint) => constraint.name === name)) {
      fail(`table "${table}" already has a constraint "${name}"`);
    }
  }

  #addColumn(table: string, column: ColumnSchema): void {
    this.#requireFreeColumn(table, column.name);
    this.#update(table, { columns: [...this.table(table).columns, column] });
  }

  #addConstraint(table: string, constraint: MigrationConstraint): void {
    this.#requireFreeConstraint(table, constraint.name);
    columnsOf(constraint).forEach((name) => this.column(table, name));
    if (constraint.type === "foreignKey" && constraint.references.managed !== false) {
      const { references } = constraint;
      references.columns.forEach((name) => this.column(references.table, name));
    }
    this.#update(table, { constraints: [...this.table(table).constraints, constraint] });
  }

  #renameColumn(table: Table, { name, to }: { name: string; to: string }): void {
    const old = this.column(table.name, name);
    this.#requireFreeColumn(table.name, to);
    const renamed = <T extends { columns: readonly string[] }>(key: T): T => ({
      ...key,
      columns: swap(key.columns, name, to),
    });
    this.#update(table.name, {
      columns: swap(table.columns, old, { ...old, name: to })
        .map((column) => withColumnRenamed(column, { name, to })),
      constraints: table.constraints
        .map((key) => key.type === "check" ? key : withColumnRenamed(renamed(key), { name, to })),
    });
    this.#retarget(table.name, renamed);
  }

  #retarget(name: string, change: (to: ForeignKey["references"]) => ForeignKey["references"]) {
    for (const { table, key } of this.referencesTo(name)) {
      const { constraints } = this.table(table.name);
      const changed = { ...key, references: change(key.references) };
      this.#update(table.name, { constraints: swap(constraints, key, changed) });
    }
  }
}

/** Runs `work`, and names the migration in any error. */
export function inMigration<T>({ key }: { key: string }, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new MigrationError(`Cannot plan migration ${key}: ${messageOf(cause)}`, { cause });
  }
}

function swap<T>(items: readonly T[], old: T, replacement: T): T[] {
  return items.map((item) => (item === old ? replacement : item));
}

function fail(problem: string): never {
  throw new MigrationError(problem);
}
