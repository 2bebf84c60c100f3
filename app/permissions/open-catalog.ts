import type { AnyModel } from "@crax/db";
import { StoredJob } from "@crax/jobs";
import { refuseSetting } from "../settings/error.ts";
import { optionsOf, type Project } from "../settings/project.ts";
import { exportsIn, findModels } from "./app-modules.ts";
import { type Catalog, catalogs } from "./catalog.ts";
import { Group } from "./models.ts";
import { ACTIONS, isPermission, modelKey, type Permission, permission } from "./permission.ts";
import { isRowRule } from "./row-rule.ts";

function checkDistinct(models: Iterable<AnyModel>): void {
  const byKey = new Map<string, AnyModel>();
  for (const model of models) {
    const rival = byKey.get(modelKey(model));
    if (rival) {
      refuseSetting(
        `the models of "${rival.tableName}" and "${model.tableName}" are both named ${model.name}, ` +
          'and would share their permissions. Rename one, and keep its "tableName"',
      );
    }
    byKey.set(modelKey(model), model);
  }
}

/** Reads what the project declares, and puts it in force until the result is called. */
export async function openCatalog(project: Project): Promise<() => void> {
  const { root, appFolders, config, hasJobs } = project;
  const declared: unknown[] = [...optionsOf(config, "permissions").include ?? []];
  for (const folder of appFolders) declared.push(...await exportsIn(folder, "permissions"));
  if (!appFolders.includes(root)) declared.push(...await exportsIn(root, "permissions"));

  const models = new Set([...(await findModels(project)).keys(), Group]);
  if (hasJobs) models.add(StoredJob);
  checkDistinct(models);
  const ofModels = [...models].flatMap((model) =>
    ACTIONS.map((action) => permission(model, action))
  );
  const permissions = new Map<string, Permission>();
  for (const each of [...ofModels, ...declared.filter(isPermission)]) {
    const rival = permissions.get(each.name);
    if (rival && rival.label !== each.label) {
      refuseSetting(`permission "${each.name}" is both "${rival.label}" and "${each.label}"`);
    }
    permissions.set(each.name, each);
  }
  const catalog: Catalog = { permissions, rules: [...new Set(declared.filter(isRowRule))] };
  catalogs.push(catalog);
  return () => {
    if (catalogs.includes(catalog)) catalogs.splice(catalogs.indexOf(catalog), 1);
  };
}
