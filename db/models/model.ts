import { modelTable } from "../builder/model-table.ts";
import { checkName, define, definitions, failDefinition } from "../definitions/definition.ts";
import { describeTable } from "../definitions/describe-table.ts";
import type { AnyModel, ModelOptions } from "../definitions/types.ts";
import { ModelQuery } from "../queries/model-query.ts";
import type { TableSchema } from "../schema/table.ts";
import { registerTable } from "../tables/registry.ts";
import { TableInfo } from "../tables/table-info.ts";
import type { DefinedModel, FieldName, Fields } from "./inference.ts";
import { declaredLinks, resolveLink, splitFields } from "./link-model.ts";
import { ManyToMany } from "./many-to-many.ts";
import type { Model } from "./types.ts";

const models = new WeakSet<object>();

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => made ??= make();
}

function assemble(
  facts: Pick<AnyModel, "name" | "tableName" | "database" | "abstract" | "links">,
  columns: string[],
  info: () => TableInfo,
): AnyModel {
  const query = once(() => new ModelQuery(info()));
  const table = once(() => modelTable(info()));
  const model = {
    ...facts,
    c: Object.fromEntries(
      columns.map((name) => [name, `${facts.tableName}.${name}`]),
    ),
  };
  models.add(model);
  // These resolve foreign keys, whose targets may not exist yet.
  return Object.freeze(Object.defineProperties(model, {
    metadata: { get: () => info().schema },
    links: { enumerable: false },
    query: { get: query },
    table: { get: table },
  })) as never;
}

function makeModel(name: string, fields: object, options: ModelOptions): AnyModel {
  const { columns, links: declared } = splitFields(fields, options);
  const definition = define(name, columns, options);
  const { tableName, database = "default" } = definition;
  const abstract = options.abstract === true;
  const links = {};
  for (const [key, link] of declared) {
    checkName(name, key);
    if (definition.fields.has(key)) failDefinition(name, `"${key}" is also a column`);
    const get = once(() => new ManyToMany(resolveLink(made, { name: key, link, makeModel })));
    if (!abstract) Object.defineProperty(links, key, { get, enumerable: true });
  }
  const info = once(() => {
    if (abstract) {
      throw new TypeError(
        `Cannot use the table of "${name}": the model is abstract`,
      );
    }
    return new TableInfo(describeTable(definition), definition, declared.size ? links : undefined);
  });
  const made = assemble(
    { name, tableName, database, abstract, links: Object.freeze(links) },
    [...definition.fields.keys()],
    info,
  );
  definitions.set(made, definition);
  declaredLinks.set(made, declared);
  if (!abstract) registerTable(database, tableName, info);
  return made;
}

/** Defines a model. A field's key is its column's name, unless it names another. */
export function model<
  const Name extends string,
  Own extends Fields,
  const Parents extends AnyModel | readonly AnyModel[] = [],
  const Key extends FieldName<Own, Parents> = never,
  const Table extends string = never,
  const IsAbstract extends boolean = false,
  const Schema extends string = never,
  const GivenKey = unknown,
>(
  name: Name,
  fields: Own,
  options?:
    & Omit<
      ModelOptions<NoInfer<FieldName<Own, Parents>>>,
      "extends" | "primaryKey" | "tableName" | "abstract" | "schema"
    >
    & {
      extends?: Parents;
      primaryKey?: readonly Key[] | false;
      schema?: Schema;
      tableName?: Table;
      abstract?: IsAbstract;
    }
    & { primaryKey?: GivenKey },
): NoInfer<
  DefinedModel<
    Name,
    Own,
    Parents,
    Key,
    Table,
    IsAbstract,
    Schema,
    GivenKey
  >
> {
  return makeModel(name, fields, options ?? {}) as never;
}

/** A model for a table as it was at some point in its migrations. */
export function modelFromSchema(
  schema: TableSchema,
): Model<Record<string, unknown>, string, string, string> {
  return assemble(
    {
      name: schema.name,
      tableName: schema.name,
      database: "default",
      abstract: false,
      links: {},
    },
    schema.columns.map(({ name }) => name),
    once(() => new TableInfo(schema)),
  ) as never;
}

export function isModel(value: unknown): value is AnyModel {
  return models.has(value as object);
}
