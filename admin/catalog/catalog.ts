import type { AnyModel, ForeignKeySchema } from "@crax/db";
import { adminModel, type AnyOptions } from "../admin-model.ts";
import type { AdminModel } from "../types.ts";
import { describe, fieldNames } from "./describe.ts";
import { fieldOf, type Relation, type Resource } from "./resource.ts";
import { isSecret } from "./secrets.ts";
import { humanize } from "./words.ts";

type Entries = Map<AnyModel, AdminModel>;
type Resources = Map<AnyModel, Resource>;

function fail({ name }: { name: string }, problem: string): never {
  throw new TypeError(`Cannot put "${name}" in the admin: ${problem}`);
}

const inlinesOf = ({ inlines = [] }: AnyOptions) =>
  inlines.map((each) => "model" in each ? each : { model: each, by: undefined, fields: undefined });

interface Link {
  name: string;
  through: AnyModel;
  by?: string;
  to?: string;
  label?: string | undefined;
  help?: string | undefined;
  isField?: boolean;
}

/** The model's many-to-many fields whose other side is listed, and those of its options. */
function manyOf(model: AnyModel, { many = {} }: AnyOptions, listed: Set<AnyModel>): Link[] {
  const fields = Object.values(model.links)
    .filter(({ name, target }) => listed.has(target) && !Object.hasOwn(many, name))
    .map(({ name, model, by, to, label, help }) => (
      { name, through: model, by, to, label, help, isField: true }
    ));
  const given = Object.entries(many)
    .map(([name, each]) => ({ name, ..."through" in each ? each : { through: each } }));
  return [...fields, ...given];
}

function targetOf(entries: Entries, { database }: AnyModel, key: ForeignKeySchema) {
  return [...entries.values()].find(({ model }) =>
    model.database === database && model.tableName === key.references.table
  );
}

function copiesOfSecrets(entries: Entries, model: AnyModel): string[] {
  return model.metadata.foreignKeys.flatMap((key) => {
    const target = targetOf(entries, model, key);
    const isCopy = target?.model.metadata.columns.some((column) =>
      key.references.columns.includes(column.name) &&
      isSecret(target.model.name, column, target.options)
    );
    return isCopy ? fieldNames(model, key.columns) : [];
  });
}

function addReferences(source: Resource, entries: Entries, resources: Resources): void {
  for (const key of source.model.metadata.foreignKeys) {
    const entry = targetOf(entries, source.model, key);
    if (!entry) continue;
    const target = resources.get(entry.model)!;
    const fields = fieldNames(source.model, key.columns);
    const to = fieldNames(target.model, key.references.columns);
    const relation = { source, fields, target, to, onDelete: key.onDelete };
    source.references.push(relation);
    target.referrers.push(relation);
    const field = fields.length === 1 && fieldOf(source, fields[0]!);
    if (field && target.hasPages) field.reference = { target, to: to[0]! };
  }
}

function only(owner: Resource, found: Relation[], wanted: string): Relation {
  if (found.length === 1) return found[0]!;
  return fail(owner, `expected one foreign key ${wanted}, found ${found.length}`);
}

function addChildren(owner: Resource, resources: Resources, listed: Set<AnyModel>): void {
  const keysOf = (model: AnyModel, name: string | undefined) =>
    resources.get(model)!.references.filter(({ fields }) => !name || fields.includes(name));
  const keyToOwner = (model: AnyModel, by: string | undefined) =>
    only(
      owner,
      keysOf(model, by).filter(({ target }) => target === owner),
      `from "${model.name}" to it (name the field in "by")`,
    );
  for (const { model, by, fields } of inlinesOf(owner.options)) {
    const relation = keyToOwner(model, by);
    const { source } = relation;
    if (!source.key.length) fail(owner, `the inline "${model.name}" has no key`);
    const unknown = fields?.find((name) => !fieldOf(source, name));
    if (unknown) fail(owner, `the inline "${model.name}" has no field "${unknown}" to show`);
    const isRepeated = owner.inlines.some(({ name }) => name === source.name);
    owner.inlines.push({ name: source.name + (isRepeated ? `-${by}` : ""), relation, fields });
  }
  for (const link of manyOf(owner.model, owner.options, listed)) {
    const { name, through, by, to, label = humanize(name), help, isField = false } = link;
    const near = keyToOwner(through, by);
    const far = only(
      owner,
      keysOf(through, to).filter((each) => each !== near && each.fields.length === 1),
      `from "${through.name}" to another of the admin's models (name the field in "to")`,
    );
    const reference = { target: far.target, to: far.to[0]! };
    const isReadOnly = isField && listed.has(through);
    owner.many.push({ name, label, help, isReadOnly, near, far, reference });
  }
}

function checkSearch(resource: Resource): void {
  for (const path of resource.options.search ?? []) {
    const [name, inner] = path.split(".");
    const target = fieldOf(resource, name!)?.reference?.target;
    if (inner !== undefined && !(target && fieldOf(target, inner))) {
      fail(resource, `"search" names "${path}", which is no visible field of a listed model`);
    }
  }
}

/** The models that have pages, by name, with the relations between them. */
export function buildCatalog(given: readonly (AnyModel | AdminModel)[]): Map<string, Resource> {
  const entries: Entries = new Map();
  for (const each of given) {
    const entry = "model" in each ? each : adminModel(each);
    if (!entry.model.abstract) entries.set(entry.model, entry);
  }
  for (const { options } of [...entries.values()]) {
    for (const { model } of inlinesOf(options)) {
      if (!entries.has(model)) entries.set(model, adminModel(model, { menu: false }));
    }
  }
  const paged = new Set(entries.keys());
  for (const { model, options } of [...entries.values()]) {
    for (const { through } of manyOf(model, options, paged)) {
      if (!entries.has(through)) entries.set(through, adminModel(through));
    }
  }
  const resources: Resources = new Map();
  for (const [model, entry] of entries) {
    const copies = copiesOfSecrets(entries, model);
    resources.set(model, describe(entry, { hasPages: paged.has(model), copies }));
  }
  for (const resource of resources.values()) addReferences(resource, entries, resources);
  const catalog = new Map<string, Resource>();
  for (const resource of resources.values()) {
    if (!resource.hasPages) continue;
    addChildren(resource, resources, paged);
    checkSearch(resource);
    if (catalog.has(resource.name)) fail(resource, 'two models have this name; give one a "name"');
    catalog.set(resource.name, resource);
  }
  return catalog;
}
