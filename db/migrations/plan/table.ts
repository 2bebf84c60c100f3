import type { ColumnSchema, TableSchema } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";

/** A table as migrations know it. Between two operations it may lack a primary key. */
export interface Table {
  name: string;
  app: string;
  columns: readonly ColumnSchema[];
  constraints: readonly MigrationConstraint[];
}

export type ForeignKey = Extract<MigrationConstraint, { type: "foreignKey" }>;

export function columnsOf(constraint: MigrationConstraint): readonly string[] {
  return constraint.type === "check" ? [] : constraint.columns;
}

export function foreignKeysOf(table: Pick<Table, "constraints">): ForeignKey[] {
  return table.constraints.filter((constraint) => constraint.type === "foreignKey");
}

export function primaryColumns(table: Pick<Table, "constraints">): readonly string[] {
  return table.constraints.filter(({ type }) => type === "primaryKey").flatMap(columnsOf);
}

/** Whether the database has a value for a row that gives none. */
export function fillsItself(column: ColumnSchema): boolean {
  return Boolean(column.default || column.defaultSql || column.autoIncrement || column.generated);
}

export function fromSchema(schema: TableSchema, app: string): Table {
  const constraints: MigrationConstraint[] = [
    ...[schema.primaryKey].filter(({ columns }) => columns.length > 0)
      .map((key) => ({ type: "primaryKey" as const, ...key })),
    ...schema.uniques.map((key) => ({ type: "unique" as const, ...key })),
    ...schema.checks.map((check) => ({ type: "check" as const, ...check })),
    ...schema.indexes.map((key) => ({ type: "index" as const, ...key })),
    ...schema.foreignKeys.map((key) => ({ type: "foreignKey" as const, ...key })),
  ];
  // A field's name is nothing to the database, so changing it needs no migration.
  const columns = schema.columns.map(({ field: _, ...column }) => column);
  return { name: schema.name, app, columns, constraints };
}

export function toSchema({ name, columns, constraints }: Table): TableSchema {
  const keys = (type: string) =>
    constraints.filter((key) => key.type === type)
      .map((key) => ({ name: key.name, columns: columnsOf(key) }));
  return {
    name,
    columns: [...columns],
    primaryKey: keys("primaryKey")[0] ?? { name: "", columns: [] },
    uniques: keys("unique"),
    indexes: constraints.filter((constraint) => constraint.type === "index"),
    checks: constraints.filter((constraint) => constraint.type === "check"),
    foreignKeys: foreignKeysOf({ constraints }),
  };
}

/** SQLite and MySQL number a column only while it is the primary key. */
export function withKeyedNumbering(table: Table): Table {
  const key = primaryColumns(table);
  const columns = table.columns.map((column) =>
    column.autoIncrement && (key.length !== 1 || key[0] !== column.name)
      ? { ...column, autoIncrement: undefined }
      : column
  );
  return { ...table, columns };
}

/** Parents before their children, as far as cycles allow. */
export function parentsFirst<T extends Table>(tables: readonly T[]): T[] {
  const waiting = new Map(tables.map((table) => [table.name, table]));
  const ordered: T[] = [];
  function visit(name: string): void {
    const table = waiting.get(name);
    if (!table) return;
    waiting.delete(name);
    for (const key of foreignKeysOf(table)) visit(key.references.table);
    ordered.push(table);
  }
  for (const { name } of tables) visit(name);
  return ordered;
}
