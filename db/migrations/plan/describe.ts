import type { ColumnType } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint, MigrationOperation } from "../format.ts";

export const constraintWords = {
  primaryKey: "primary key",
  unique: "unique constraint",
  index: "index",
  check: "check",
  foreignKey: "foreign key",
} satisfies Record<MigrationConstraint["type"], string>;

export function describeType({ kind, length, precision, scale, of, native }: ColumnType): string {
  if (kind === "string") return `string(${length})`;
  if (kind === "array") return `array(${describeType(of!)})`;
  if (kind === "other") return `other(${Object.values(native ?? {}).join(", ")})`;
  return precision === undefined ? kind : `decimal(${precision}, ${scale})`;
}

/** Whether a foreign key could stay in place while a column goes from one to the other. */
export function isSameType(a: ColumnType, b: ColumnType): boolean {
  return describeType(a) === describeType(b) &&
    same([a.native, a.collation, a.storedAs], [b.native, b.collation, b.storedAs]);
}

export function describe(operation: MigrationOperation): string {
  switch (operation.op) {
    case "createTable":
      return `create table ${operation.table}`;
    case "dropTable":
      return `drop table ${operation.table}`;
    case "adoptTable":
      return `adopt table ${operation.table}`;
    case "releaseTable":
      return `release table ${operation.table}`;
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
