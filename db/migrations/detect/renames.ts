import type { TableOperation } from "../format.ts";
import type { Table } from "../plan/table.ts";
import { type Changes, type Decisions, sameButForName } from "./changes.ts";

export interface Comparison {
  /** The tables that the models describe, in every app. */
  models: readonly Table[];
  /** The tables of the models that migrations leave alone. */
  unmanaged?: readonly string[];
  /** The apps whose changes are wanted. */
  apps: readonly string[];
  decisions: Decisions;
}

function lacks(items: readonly { name: string }[], name: string): boolean {
  return !items.some((item) => item.name === name);
}

function sharedColumns(a: Table, b: Table): number {
  return a.columns.filter(({ name }) => !lacks(b.columns, name)).length;
}

/** Renames and moves tables, and gives the names of those that are to be dropped. */
export async function renameTables(changes: Changes, comparison: Comparison): Promise<string[]> {
  const { models, apps, decisions } = comparison;
  const { tables } = changes.state;
  const wanted = models.filter(({ app }) => apps.includes(app));
  const dropped = [];
  for (const old of [...tables.values()]) {
    if (!apps.includes(old.app) || !lacks(models, old.name)) continue;
    if (comparison.unmanaged?.includes(old.name)) {
      changes.add({ op: "releaseTable", table: old.name });
      continue;
    }
    const candidates = models.filter(({ name }) => !tables.has(name))
      .sort((a, b) => sharedColumns(b, old) - sharedColumns(a, old));
    const to = await decisions.renameOf({ name: old.name }, candidates.map(({ name }) => name));
    if (to) changes.add({ op: "renameTable", table: old.name, to });
    else dropped.push(old.name);
  }
  for (const { name, app } of wanted) {
    if (tables.has(name) && tables.get(name)!.app !== app) {
      changes.add({ op: "moveTable", table: name, to: app }, app);
    }
  }
  return dropped;
}

export async function renameColumns(
  changes: Changes,
  { model, decisions }: { model: Table; decisions: Decisions },
): Promise<void> {
  const table = model.name;
  const { columns, constraints } = changes.state.table(table);
  let added = model.columns.filter(({ name }) => lacks(columns, name));
  const renames: TableOperation[] = [];
  for (const { name, kind } of columns.filter(({ name }) => lacks(model.columns, name))) {
    const alikeFirst = [...added].sort((a, b) => Number(b.kind === kind) - Number(a.kind === kind));
    const to = await decisions.renameOf({ table, name }, alikeFirst.map((column) => column.name));
    if (to) renames.push({ op: "renameColumn", table, name, to });
    added = added.filter((column) => column.name !== to);
  }
  // A check that names an old column must go before that name does.
  for (const check of renames.length > 0 ? constraints : []) {
    if (check.type === "check" && !model.constraints.some((kept) => sameButForName(kept, check))) {
      changes.add({ op: "dropConstraint", table, name: check.name });
    }
  }
  for (const rename of renames) changes.add(rename);
  for (const { name, generated } of changes.state.table(table).columns) {
    const kept = model.columns.find((column) => column.name === name);
    // The column is then replaced, and loses its values.
    if (kept && !kept.generated !== !generated) await decisions.renameOf({ table, name }, []);
  }
}
