import { columnDefinition } from "../../schema/column-definition.ts";
import { createIndexSql } from "../../schema/create-table.ts";
import { quoteName } from "../../schema/names.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { addColumnGuards } from "./column-change.ts";
import { enumClauses } from "./constraints.ts";
import type { Statement } from "./step.ts";
import type { TableChange } from "./table-change.ts";

const engine = "sqlite";
const quote = (name: string) => quoteName(engine, name);

/** The statements for a change that SQLite can make in place; undefined if it needs a rebuild. */
export function sqliteInPlace(change: TableChange): Statement[] | undefined {
  const { operation, before, after } = change;
  const alter = `alter table ${quote(operation.table)}`;
  const create = (index: MigrationConstraint | undefined) =>
    index?.type === "index"
      ? [{ action: createIndexSql(engine, operation.table, index) }]
      : undefined;
  switch (operation.op) {
    // Only SQLite's own renames carry the new name into views, triggers and other tables.
    case "renameTable":
      return [{ action: `${alter} rename to ${quote(operation.to)}` }];
    case "renameColumn":
      return [{ action: `${alter} rename ${quote(operation.name)} to ${quote(operation.to)}` }];
    case "addColumn": {
      const { column, fill } = operation;
      const isConstant = column.default ? "value" in column.default : column.nullable;
      if (fill || !isConstant || column.kind === "enum") return undefined;
      const action = `${alter} add column ${columnDefinition(engine, column)}`;
      return [{ action, guards: addColumnGuards(engine, operation) }];
    }
    case "addConstraint":
      return create(operation.constraint);
    case "dropConstraint":
      return before.constraints.find(({ name }) => name === operation.name)!.type === "index"
        ? [{ action: `drop index ${quote(operation.name)}` }]
        : undefined;
    case "renameConstraint": {
      const created = create(after.constraints.find(({ name }) => name === operation.to));
      return created && [{ action: `drop index ${quote(operation.name)}` }, ...created];
    }
  }
}

/** A rename leaves the checks of enum columns under their old names. */
export function leavesStaleChecks(change: TableChange): boolean {
  return !same(enumClauses(engine, change), { drop: [], add: [] });
}
