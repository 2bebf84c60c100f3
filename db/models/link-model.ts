import { definitions, failDefinition } from "../definitions/definition.ts";
import { field } from "../definitions/field-kinds.ts";
import { type LinkDefinition, ManyToManyField } from "../definitions/many-to-many.ts";
import { resolveTarget } from "../definitions/targets.ts";
import type { AnyModel, ModelOptions } from "../definitions/types.ts";
import { shortenName, splitTable } from "../schema/names.ts";
import { fieldName } from "../schema/table.ts";
import type { LinkParts } from "./many-to-many.ts";

export type MakeModel = (name: string, fields: object, options: ModelOptions) => AnyModel;

/** Each model's many-to-many fields, for its children to copy. */
export const declaredLinks: WeakMap<object, Map<string, LinkDefinition>> = new WeakMap();

/** Tells a model's columns from its many-to-many fields, and adds its parents' to those. */
export function splitFields(
  fields: object,
  { extends: parents = [] }: ModelOptions,
): { columns: object; links: Map<string, LinkDefinition> } {
  const links = new Map<string, LinkDefinition>();
  for (const parent of [parents].flat()) {
    // A table of the parent's naming would clash between its children.
    for (const [name, link] of declaredLinks.get(parent) ?? []) {
      links.set(name, { ...link, tableName: undefined });
    }
  }
  const columns = Object.entries(fields).filter(([name, value]) => {
    if (value instanceof ManyToManyField) links.set(name, value["~link"]);
    else links.delete(name);
    return !links.has(name);
  });
  return { columns: Object.fromEntries(columns), links };
}

/** The fields of `link` that refer to the key of `model`. */
function referringFields(link: AnyModel, model: AnyModel): string[] {
  const { foreignKeys, columns } = link.metadata;
  const key = String(model.metadata.primaryKey.columns);
  return foreignKeys
    .filter(({ references }) =>
      references.table === model.tableName && String(references.columns) === key
    )
    .map((each) => fieldName(columns.find(({ name }) => name === each.columns[0])!));
}

/** Finds or makes the model that holds the links. It runs only once every model is defined. */
export function resolveLink(
  owner: AnyModel,
  { name, link, makeModel }: { name: string; link: LinkDefinition; makeModel: MakeModel },
): LinkParts {
  const fail = (problem: string) => failDefinition(owner.name, `"${name}" ${problem}`);
  const given = typeof link.target === "function" ? link.target() : link.target;
  const target: AnyModel = given === "self" ? owner : given;
  const own = definitions.get(owner)!;
  for (const end of [own, resolveTarget(own, target)]) {
    if (end.primaryKey.length !== 1) fail(`needs "${end.name}" to have a key of one field`);
  }
  const known = { name, label: link.label, help: link.help, owner, target };

  if (link.through) {
    const model = link.through() as unknown as AnyModel;
    if (!definitions.has(model)) fail('has a "through" that gives no model');
    const choose = (option: "by" | "to", end: AnyModel) => {
      const found = referringFields(model, end).filter((each) => each === (link[option] ?? each));
      return found.length === 1 ? found[0]! : fail(
        `needs "${option}" to name one field of "${model.name}" that refers to the key of "${end.name}"`,
      );
    };
    return { ...known, model, by: choose("by", owner), to: choose("to", target) };
  }

  const { schema, table } = splitTable(owner.tableName);
  const other = splitTable(target.tableName).table;
  const {
    tableName = shortenName(`${table}_${name}`),
    by = shortenName(`${table === other ? "from_" : ""}${table}_id`),
    to = shortenName(`${table === other ? "to_" : ""}${other}_id`),
  } = link;
  if (by === to) fail('has one name for "by" and "to"');
  const end = (model: AnyModel) =>
    field.foreignKey(() => model, { onDelete: "cascade", onUpdate: "cascade" }).primaryKey();
  const model = makeModel(`${owner.name}_${name}`, { [by]: end(owner), [to]: end(target) }, {
    tableName,
    schema,
    database: owner.database,
    managed: own.managed || definitions.get(target)!.managed,
  });
  return { ...known, model, by, to };
}

/** The model, and those that were generated for its many-to-many fields. */
export function withLinkModels(model: AnyModel): AnyModel[] {
  const generated = [...declaredLinks.get(model) ?? []].filter(([, { through }]) => !through);
  return model.abstract ? [model] : [model, ...generated.map(([name]) => model.links[name]!.model)];
}
