import { existsSync } from "node:fs";
import { join } from "node:path";
import { withLinkModels } from "../../models/link-model.ts";
import { isModel } from "../../models/model.ts";
import type { TableSchema } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import type { SchemaState } from "../plan/state.ts";
import { fromSchema, type Table } from "../plan/table.ts";
import { HISTORY_TABLE } from "../run/history.ts";
import { type App, hasFolder, importFile } from "./project.ts";

/** A model, and the apps that export it, the most likely owner first. */
export interface FoundModel {
  name: string;
  database: string;
  schema: TableSchema;
  apps: App[];
  /** Of a generated link table: the model that has the many-to-many field. */
  owner?: { name: string; table: string };
}

async function exportsOf(app: App): Promise<{ source: string; exports: object }> {
  if (!hasFolder(app)) return { source: "", exports: app.models };
  const path = ["ts", "mts", "js", "mjs"].map((type) => join(app.folder, `models.${type}`))
    .find((path) => existsSync(path));
  return path ? await importFile(path) : { source: "", exports: {} };
}

/** Whether the text hands on a model from outside its app's folder. */
function borrows(source: string, exported: string): boolean {
  const clauses = [...source.matchAll(/(?:import|export)\s([^;"']*?)from\s*["']([^"']*)["']/g)]
    .map(([, names, from]) => ({
      words: names!.split(/[^\w$*]+/),
      outside: !from!.startsWith("./"),
    }));
  const named = clauses.find(({ words }) => words.includes(exported));
  if (named) return named.outside;
  const declared = [...source.matchAll(/\b(?:const|let|var)\s+([\w$]+)/g)];
  return !declared.some(([, name]) => name === exported) &&
    clauses.some(({ words, outside }) => outside && words.includes("*"));
}

export async function findModels(apps: readonly App[]): Promise<FoundModel[]> {
  const found = new Map<object, FoundModel & { borrowers: App[] }>();
  for (const app of apps) {
    const { source, exports } = await exportsOf(app);
    const models = Object.entries(exports).flatMap(([exported, value]) =>
      isModel(value) ? withLinkModels(value).map((model) => ({ exported, model, value })) : []
    );
    for (const { exported, model, value } of models) {
      if (model.abstract) continue;
      const { name, database, metadata } = model;
      // The copy drops keys that are undefined, as a migration file does.
      const entry: FoundModel & { borrowers: App[] } = found.get(model) ??
        { name, database, schema: JSON.parse(JSON.stringify(metadata)), apps: [], borrowers: [] };
      if (model !== value) entry.owner = { name: value.name, table: value.tableName };
      found.set(model, entry);
      (borrows(source, exported) ? entry.borrowers : entry.apps).push(app);
    }
  }
  return [...found.values()].map(({ borrowers, ...model }) => ({
    ...model,
    apps: model.apps.length > 0 ? model.apps : borrowers,
  }));
}

/** The tables that the models describe in one database, each with its one app. */
export function modelTables(
  models: readonly FoundModel[],
  { database, state }: { database: string; state?: SchemaState },
): Table[] {
  const names = new Map([[HISTORY_TABLE, "the migration history"]]);
  const own = models.filter((m) => m.database === database && m.schema.managed !== false);
  return own.map(({ name, schema, apps }) => {
    const rival = names.get(schema.name);
    if (rival) {
      throw new MigrationError(
        `Cannot use model ${name}: ${rival} also has table "${schema.name}"`,
      );
    }
    names.set(schema.name, `model ${name}`);
    const owner = apps.find((app) => !hasFolder(app)) ??
      apps.find((app) => app.name === state?.tables.get(schema.name)?.app) ?? apps[0]!;
    return fromSchema(schema, owner.name);
  });
}

export function unmanagedTables(models: readonly FoundModel[], database: string): string[] {
  return models.filter((model) => model.database === database && model.schema.managed === false)
    .map(({ schema }) => schema.name);
}
