import type { ColumnSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { isSameType } from "../plan/describe.ts";
import { expressionsOf, mentions } from "../plan/expressions.ts";
import type { SchemaState } from "../plan/state.ts";
import { columnsOf, type ForeignKey, foreignKeysOf, type Table } from "../plan/table.ts";
import { type Changes, sameButForName } from "./changes.ts";
import { isReplaced } from "./columns.ts";

/** For each old constraint that stays, the name it is to have. */
function survivors(old: Table, target: Table): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set(old.constraints.map(({ name }) => name));
  const replaced = old.columns.filter((column) =>
    target.columns.some((other) => other.name === column.name && isReplaced(column, other))
  );
  for (const constraint of old.constraints) {
    const uses = ({ name }: ColumnSchema) =>
      columnsOf(constraint).includes(name) ||
      expressionsOf(constraint).some((sql) => mentions(sql, name));
    if (replaced.some(uses)) continue;
    const match = target.constraints.find((other) => same(other, constraint)) ??
      target.constraints.find((other) =>
        !taken.has(other.name) && sameButForName(other, constraint)
      );
    if (!match) continue;
    names.set(constraint.name, match.name);
    taken.add(match.name);
  }
  return names;
}

/** A table that is going keeps its constraints to the end, unless their names are needed. */
function survivorsOfDropped(old: Table, target: SchemaState): Map<string, string> {
  const needed = [...target.tables.values()].flatMap(({ constraints }) => constraints);
  const kept = old.constraints.filter(({ name }) => !needed.some((other) => other.name === name));
  return new Map(kept.map(({ name }) => [name, name]));
}

/** Drops and renames constraints. Foreign keys that would be in the way go too, to come back. */
export function removeConstraints(changes: Changes, target: SchemaState): void {
  const tables = [...changes.state.tables.values()];
  const kept = new Map(tables.map((old) => {
    const wanted = target.tables.get(old.name);
    return [old.name, wanted ? survivors(old, wanted) : survivorsOfDropped(old, target)];
  }));
  const goes = (table: string, { name }: MigrationConstraint) => !kept.get(table)!.has(name);

  /** Whether the columns change type, or lose an index that a foreign key on them may rest on. */
  function isDisturbed({ table, columns }: ForeignKey["references"]): boolean {
    if (!changes.state.tables.has(table)) return false;
    const wanted = target.tables.get(table);
    const retyped = columns.some((name) => {
      const old = changes.state.column(table, name);
      const column = wanted ? wanted.columns.find((other) => other.name === name) : old;
      return !column || !isSameType(old, column) || isReplaced(old, column) ||
        !old.autoIncrement !== !column.autoIncrement;
    });
    return retyped ||
      changes.state.table(table).constraints.some((key) =>
        key.type !== "foreignKey" && goes(table, key) &&
        same(columnsOf(key).slice(0, columns.length), columns)
      );
  }

  for (const { name: table, constraints } of tables) {
    for (const key of foreignKeysOf({ constraints })) {
      const disturbed = isDisturbed({ table, columns: key.columns }) || isDisturbed(key.references);
      if (!disturbed && !goes(table, key)) continue;
      kept.get(table)!.delete(key.name);
      changes.add({ op: "dropConstraint", table, name: key.name });
    }
  }
  for (const { name: table, constraints } of tables) {
    for (const key of constraints.filter((key) => key.type !== "foreignKey" && goes(table, key))) {
      changes.add({ op: "dropConstraint", table, name: key.name });
    }
  }
  for (const [table, names] of kept) {
    for (const [name, to] of names) {
      if (name !== to) changes.add({ op: "renameConstraint", table, name, to });
    }
  }
}

export function addConstraints(
  changes: Changes,
  { model, foreign }: { model: Table; foreign: boolean },
): void {
  const { constraints } = changes.state.table(model.name);
  for (const constraint of model.constraints) {
    if ((constraint.type === "foreignKey") !== foreign) continue;
    if (constraints.some(({ name }) => name === constraint.name)) continue;
    changes.add({ op: "addConstraint", table: model.name, constraint });
  }
}
