import { quoteName } from "../../schema/names.ts";
import { MigrationError } from "../error.ts";
import { describeType } from "../plan/describe.ts";
import { SchemaState } from "../plan/state.ts";
import { foreignKeysOf, parentsFirst, type Table } from "../plan/table.ts";
import { type Change, Changes } from "./changes.ts";
import { addAndAlterColumns, dropColumns } from "./columns.ts";
import { addConstraints, removeConstraints } from "./constraints.ts";
import { type Comparison, renameColumns, renameTables } from "./renames.ts";

function requireTargets(target: SchemaState, models: readonly Table[]): void {
  for (const table of target.tables.values()) {
    for (const { references } of foreignKeysOf(table)) {
      const columns = target.tables.get(references.table)?.columns ?? [];
      if (references.columns.every((name) => columns.some((c) => c.name === name))) continue;
      const owner = models.find(({ name }) => name === references.table)?.app;
      throw new MigrationError(
        `Cannot make migrations: "${table.name}" refers to "${references.table}", ` +
          (owner
            ? `which needs migrations of both "${owner}" and "${table.app}". Include those apps`
            : "which no listed app exports from its models file for this database"),
      );
    }
  }
}

/** A key's type must change in one go with the columns that refer to it, or they cannot be linked. */
function requireLinkedApps(target: SchemaState, { models, apps }: Comparison): void {
  const isLeftBehind = (table: Table, name: string) => {
    const typeIn = (other?: Table) => other?.columns.find((column) => column.name === name);
    const wanted = typeIn(models.find((model) => model.name === table.name));
    return !apps.includes(table.app) &&
      (!wanted || describeType(wanted) !== describeType(typeIn(table)!));
  };
  for (const table of target.tables.values()) {
    for (const { columns, references } of foreignKeysOf(table)) {
      const parent = target.table(references.table);
      if (!apps.includes(table.app) && !apps.includes(parent.app)) continue;
      for (const [at, name] of columns.entries()) {
        const key = target.column(parent.name, references.columns[at]!);
        if (describeType(key) === describeType(target.column(table.name, name))) continue;
        if (!isLeftBehind(table, name) && !isLeftBehind(parent, key.name)) continue;
        throw new MigrationError(
          `Cannot make migrations: "${table.name}.${name}" must change type along with ` +
            `"${parent.name}.${key.name}", which needs migrations of both "${parent.app}" and ` +
            `"${table.app}". Include those apps`,
        );
      }
    }
  }
}

/** The engines carry a rename into a check, but the files would keep the old name and fail later. */
function requireCurrentChecks(old: Table, model: Table): void {
  const gone = old.columns.filter(({ name }) => !model.columns.some((kept) => kept.name === name));
  for (const check of model.constraints) {
    if (check.type !== "check") continue;
    const pieces: string[] = check.sql.match(/'[^']*'|"(?:[^"]|"")*"/g) ?? [];
    const stale = gone.find(({ name }) => pieces.includes(quoteName("postgres", name)));
    if (!stale) continue;
    throw new MigrationError(
      `Cannot make migrations: the check ${check.name} uses "${stale.name}", ` +
        `which "${model.name}" no longer has`,
    );
  }
}

function createTables(changes: Changes, models: readonly Table[]): void {
  const { tables } = changes.state;
  for (const { name, app, columns, constraints } of parentsFirst(models)) {
    // The keys that close a cycle are added once all of its tables exist.
    const possible = constraints.filter((key) =>
      key.type !== "foreignKey" || key.references.table === name || tables.has(key.references.table)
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
    requireCurrentChecks(state.table(model.name), model);
    await renameColumns(changes, { model, decisions });
  }

  const renamed = state.copy();
  const untouched = [...state.tables.values()].filter(({ name }) => !dropped.includes(name));
  const target = new SchemaState([...untouched, ...wanted]);
  requireTargets(target, models);
  requireLinkedApps(target, comparison);
  removeConstraints(changes, target);
  for (const model of existing) {
    await addAndAlterColumns(changes, { model, decisions });
    addConstraints(changes, { model, foreign: false });
  }
  createTables(changes, wanted.filter((model) => !existing.includes(model)));
  for (const model of target.tables.values()) addConstraints(changes, { model, foreign: true });
  for (const model of existing) dropColumns(changes, { model, old: renamed.table(model.name) });
  dropTables(changes, dropped);
  return changes.list;
}
