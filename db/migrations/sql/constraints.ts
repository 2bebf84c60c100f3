import {
  checkDefinition,
  enumChecks,
  foreignKeyDefinition,
  indexParts,
  primaryKeyDefinition,
  uniqueDefinition,
} from "../../schema/create-table.ts";
import { quoteName, quoteTable } from "../../schema/names.ts";
import type { Engine } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { type Table, toSchema } from "../plan/table.ts";
import type { Statement } from "./step.ts";

/** One ALTER TABLE with all the clauses, or nothing if there are none. */
export function alterTable(
  engine: Engine,
  { table, clauses }: { table: string; clauses: readonly string[] },
): Statement[] {
  if (clauses.length === 0) return [];
  const action = `alter table ${quoteTable(engine, table)} ${clauses.join(", ")}`;
  return [{ action, defines: table }];
}

export function addClause(
  engine: Engine,
  { table, constraint }: { table: Table; constraint: MigrationConstraint },
): string {
  switch (constraint.type) {
    case "primaryKey":
      return `add ${primaryKeyDefinition(engine, toSchema(table))}`;
    case "unique":
      return `add ${uniqueDefinition(engine, constraint)}`;
    case "check":
      return `add ${checkDefinition(engine, constraint)}`;
    case "foreignKey":
      return `add ${foreignKeyDefinition(engine, constraint, table.name)}`;
    case "index": { // MySQL only
      const { noun, body } = indexParts(engine, constraint);
      return `add ${noun} ${quoteName(engine, constraint.name)} ${body}`;
    }
  }
}

/** The clauses that take the checks implied by enum columns from `before` to `after`. */
export function enumClauses(
  engine: Engine,
  { before, after }: { before: Table; after: Table },
): { drop: string[]; add: string[] } {
  const old = enumChecks(engine, toSchema(before));
  const wanted = enumChecks(engine, toSchema(after));
  return {
    drop: old.filter((check) => !wanted.some((other) => same(check, other)))
      .map(({ name }) => `drop constraint ${quoteName(engine, name)}`),
    add: wanted.filter((check) => !old.some((other) => same(check, other)))
      .map((check) => `add ${checkDefinition(engine, check)}`),
  };
}
