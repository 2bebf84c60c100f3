import type { ColumnSchema } from "../../schema/table.ts";
import type { MigrationConstraint, MigrationOperation } from "../format.ts";

export const constraintWords = {
  primaryKey: "primary key",
  unique: "unique constraint",
  index: "index",
  check: "check",
  foreignKey: "foreign key",
} satisfies Record<MigrationConstraint["type"], string>;

export function describeType({ kind, length, precision, scale }: ColumnSchema): string {
  if (kind === "string") return `string(${length})`;
  return kind === "decimal" ? `decimal(${precision}, ${scale})` : kind;
}

export function describe(operation: MigrationOperation): string {
  switch (operation.op) {
    case "createTable":
      return `create table ${operation.table}`;
    case "dropTable":
      return `drop table ${operation.table}`;
    case "renameTable":
      return `rename table ${operation.table} to ${operation.to}`;
    case "moveTable":
      return `move table ${operation.table} to app ${operation.to}`;
    case "addColumn":
      return `add column ${operation.table}.${operation.column.name}`;
    case "alterColumn":
      return `alter column ${operation.table}.${operation.column.name}`;
    case "dropColumn":
      return `drop column ${operation.table}.${operation.name}`;
    case "renameColumn":
      return `rename column ${operation.table}.${operation.name} to ${operation.to}`;
    case "addConstraint":
      return `add ${constraintWords[operation.constraint.type]} ${operation.constraint.name}`;
    case "dropConstraint":
      return `drop constraint ${operation.name}`;
    case "renameConstraint":
      return `rename constraint ${operation.name} to ${operation.to}`;
    case "sql":
      return "run SQL";
    case "run":
      return "run a data step";
  }
}
