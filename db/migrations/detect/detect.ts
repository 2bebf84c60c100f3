import { SchemaState } from "../plan/state.ts";
import { parentsFirst, type Table } from "../plan/table.ts";
import { type Change, Changes } from "./changes.ts";
import { addAndAlterColumns, dropColumns, dropGenerated } from "./columns.ts";
import { addConstraints, removeConstraints } from "./constraints.ts";
import { type Comparison, renameColumns, renameTables } from "./renames.ts";
import {
  requireAgreedEnums,
  requireCurrentSql,
  requireLinkedApps,
  requireTargets,
} from "./requirements.ts";

function createTables(changes: Changes, models: readonly Table[]): void {
  const { tables } = changes.state;
  for (const { name, app, columns, constraints } of parentsFirst(models)) {
    // The keys that close a cycle are added once all of its tables exist.
    const possible = constraints.filter((key) =>
      key.type !== "foreignKey" || key.references.managed === false ||
      key.references.table === name || tables.has(key.references.table)
    );
    changes.add({ op: "createTable", table: name, columns, constraints: possible }, app);
  }
}

function dropTables(changes: Changes, names: readonly string[]): void {
  const { state } = changes;
  for (const { name } of parentsFirst(names.map((name) => state.table(name))).reverse()) {
    for (const { table, key } of state.referencesTo(name)) {
      if (table.name !== name) {
        changes.add({ op: "dropConstraint", table: table.name, name: key.name });
      }
    }
    changes.add({ op: "dropTable", table: name });
  }
}

/**
 * The operations that take `start` to the models, in an order that works on every engine. Columns
 * and tables are dropped last, so that a data step can be put in before they go.
 */
export async function detectChanges(start: SchemaState, comparison: Comparison): Promise<Change[]> {
  const { models, apps, decisions } = comparison;
  const changes = new Changes(start);
  const { state } = changes;
  const dropped = await renameTables(changes, comparison);
  const wanted = models.filter(({ app }) => apps.includes(app));
  const existing = wanted.filter(({ name }) => state.tables.has(name));
  for (const model of existing) {
    requireCurrentSql(state.table(model.name), model);
    await renameColumns(changes, { model, decisions });
  }

  const renamed = state.copy();
  const untouched = [...state.tables.values()].filter(({ name }) => !dropped.includes(name));
  const target = new SchemaState([...untouched, ...wanted]);
  requireTargets(target, models);
  requireLinkedApps(target, comparison);
  requireAgreedEnums(target);
  removeConstraints(changes, target);
  for (const model of existing) {
    dropGenerated(changes, model);
    await addAndAlterColumns(changes, { model, decisions });
    addConstraints(changes, { model, foreign: false });
  }
  createTables(changes, wanted.filter((model) => !existing.includes(model)));
  for (const model of target.tables.values()) addConstraints(changes, { model, foreign: true });
  for (const model of existing) dropColumns(changes, { model, old: renamed.table(model.name) });
  dropTables(changes, dropped);
  return changes.list;
}
