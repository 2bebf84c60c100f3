import { type AnyModel, type ColumnSchema, schemaOf } from "@crax/db";
import { type AnyOptions, formNames } from "../admin-model.ts";
import type { AdminModel } from "../types.ts";
import type { AdminField, LooseModel, Resource } from "./resource.ts";
import { isSecret } from "./secrets.ts";
import { humanize, pluralOf } from "./words.ts";

export type Keywords = Record<string, unknown>;

export interface ObjectSchema {
  properties: Record<string, Keywords>;
  required?: string[];
}

export function jsonSchemaOf(schema: ReturnType<typeof schemaOf>): ObjectSchema {
  const described = schema["~standard"].jsonSchema.input({ target: "draft-2020-12" });
  return described as unknown as ObjectSchema;
}

const nameOf = (column: ColumnSchema) => column.field ?? column.name;

/** The fields' names for the database's names of columns. */
export function fieldNames({ metadata }: AnyModel, columns: readonly string[]): string[] {
  return columns.map((name) => nameOf(metadata.columns.find((each) => each.name === name)!));
}

function choicesOf(column: ColumnSchema, options: AnyOptions): AdminField["choices"] {
  const given = options.inputs?.[nameOf(column)]?.choices ?? column.values;
  return given && new Map(Array.from(given, (each) => {
    const [value, label] = typeof each === "object" ? each : [each, each];
    return [String(value), String(label)];
  }));
}

function refuseSecrets({ name, options, secrets }: Resource): void {
  const shown = [
    options.title,
    options.orderBy?.replace(/^-/, ""),
    ...(options.list ?? []).map((each) => typeof each === "string" ? each : each.orderBy),
    ...options.search ?? [],
    ...options.filters ?? [],
    ...formNames(options) ?? [],
  ];
  const secret = secrets.find((each) => shown.includes(each));
  if (secret === undefined) return;
  throw new TypeError(
    `Cannot show "${name}.${secret}" in the admin: it is a secret; if it is not, list it in "reveal"`,
  );
}

/** Describes a model, but for its relations. `copies` are its fields that refer to a secret. */
export function describe(
  { model, name, options: given }: AdminModel,
  { hasPages, copies }: { hasPages: boolean; copies: readonly string[] },
): Resource {
  const options = given as AnyOptions;
  const { columns, primaryKey } = model.metadata;
  const secrets = columns
    .filter((column) => copies.includes(nameOf(column)) || isSecret(model.name, column, options))
    .map(nameOf);
  const { properties } = jsonSchemaOf(schemaOf(model, { for: "row", fields: columns.map(nameOf) }));
  const fields = columns.filter((column) => !secrets.includes(nameOf(column))).map((column) => ({
    name: nameOf(column),
    label: options.inputs?.[nameOf(column)]?.label ??
      String(properties[nameOf(column)]!.title).replace(/\bid$/i, "ID"),
    kind: column.kind,
    column,
    choices: choicesOf(column, options),
  }));
  const key = fieldNames(model, primaryKey.columns);
  const label = options.label ?? humanize(model.name);
  const resource = {
    name,
    label,
    plural: options.plural ?? pluralOf(label),
    model: model as LooseModel,
    options,
    key: key.some((each) => secrets.includes(each)) ? [] : key,
    fields,
    secrets,
    hasPages,
    references: [],
    referrers: [],
    many: [],
    inlines: [],
  };
  refuseSecrets(resource);
  return resource;
}
