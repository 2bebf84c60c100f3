import { byteLength, constraintName, MAX_NAME_BYTES } from "../schema/names.ts";
import type { PerEngine } from "../schema/table.ts";
import { Field, type FieldDefinition, isPerEngine } from "./field.ts";
import type { IndexOptions, ModelOptions } from "./types.ts";

/** A model's fields and options with its parents' merged in. */
export interface Definition extends Required<Pick<ModelOptions, "unique" | "foreignKeys">> {
  name: string;
  /** With its schema, if it has one. */
  tableName: string;
  managed: boolean;
  collation: PerEngine | undefined;
  primaryKey: readonly string[];
  primaryKeyName: string | undefined;
  indexes: readonly IndexOptions[];
  database: string | undefined;
  fields: Map<string, FieldDefinition>;
  orderBy: readonly string[];
  checks: Record<string, string>;
  namedChecks: readonly { name: string; sql: string }[];
}

export const definitions: WeakMap<object, Definition> = new WeakMap();

const automaticId: FieldDefinition = {
  kind: "integer",
  primaryKey: true,
  autoIncrement: true,
};
const optionNames = [
  "tableName",
  "database",
  "abstract",
  "extends",
  "orderBy",
  "primaryKey",
  "unique",
  "indexes",
  "checks",
  "foreignKeys",
  "schema",
  "managed",
  "collation",
  "primaryKeyName",
];

export function failDefinition(model: string, problem: string): never {
  throw new TypeError(`Cannot define model "${model}": ${problem}`);
}

function snakeCase(name: string): string {
  return name.replace(
    /(?<=[^\p{Lu}_])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu,
    "_",
  ).toLowerCase();
}

export function checkName(model: string, name: string): void {
  // A dot or " as " would change the meaning of the name in a builder, and "-" in an order.
  if (
    !name || /^-|[.\0]| as |\s$/.test(name) || name === "__proto__" ||
    byteLength(name) > MAX_NAME_BYTES
  ) {
    failDefinition(
      model,
      `"${name}" must be 1 to ${MAX_NAME_BYTES} bytes, with no dot or leading "-"`,
    );
  }
}

export function define(
  name: string,
  own: object,
  options: ModelOptions,
): Definition {
  const fail = (problem: string) => failDefinition(name, problem);
  for (const key of Object.keys(options)) {
    if (!optionNames.includes(key)) {
      fail(`"${key}" is not one of ${optionNames.join(", ")}`);
    }
  }
  const parents = [options.extends ?? []].flat().map((parent) =>
    definitions.get(parent) ??
      fail('"extends" holds something that is not a model')
  );
  const ownFields = Object.entries(own).map((
    [key, value],
  ): [string, FieldDefinition] =>
    value instanceof Field ? [key, value["~definition"]] : fail(`"${key}" is not a field`)
  );
  const flagged = ownFields.filter(([, { primaryKey }]) => primaryKey).map((
    [key],
  ) => key);
  if (options.primaryKey !== undefined && flagged.length) {
    fail('give the key by "primaryKey" or on its fields, not both');
  }

  const lastOf = (lists: (readonly string[])[]) => lists.findLast((list) => list.length) ?? [];
  let fields = new Map([
    ...parents.flatMap((parent) => [...parent.fields]),
    ...ownFields,
  ]);
  let primaryKey = options.primaryKey === false ? [] : lastOf([
    ...parents.map((parent) => parent.primaryKey),
    options.primaryKey ?? flagged,
  ]);
  if (!primaryKey.length && !options.abstract && options.primaryKey !== false) {
    if (fields.has("id")) {
      fail(
        '"id" is taken by the automatic key, so mark a field with primaryKey()',
      );
    }
    primaryKey = ["id"];
    fields.set("id", automaticId);
  }
  if (fields.get("id") === automaticId) {
    fields = new Map([["id", automaticId], ...fields]);
  }

  const { schema, collation = parents.findLast((parent) => parent.collation)?.collation } = options;
  const path = [...schema === undefined ? [] : [schema], options.tableName ?? snakeCase(name)];
  const tableName = path.join(".");
  for (const each of [...path, ...fields.keys()]) checkName(name, each);
  if (new Set([...fields.keys()].map((key) => key.toLowerCase())).size < fields.size) {
    fail("two fields' names differ only in case");
  }
  if (new Set([...fields].map(([key, { column }]) => column ?? key)).size < fields.size) {
    fail("two fields have the same column");
  }
  if (collation !== undefined && !isPerEngine(collation)) {
    fail('"collation" must be an object with a name for sqlite, postgres or mysql');
  }
  const orderBy = lastOf([
    ...parents.map((parent) => parent.orderBy),
    [options.orderBy ?? []].flat(),
  ]);
  for (const term of orderBy) {
    const key = term.replace(/^-/, "");
    if (!fields.has(key) && !options.abstract) {
      fail(`"orderBy" names "${key}", which is not a field`);
    }
  }

  // A name of the parent's choosing would clash between its children, so they get generated ones.
  const unique = parents.flatMap((parent) => parent.unique)
    .map((group) => "columns" in group ? group.columns : group);
  const indexes = parents.flatMap((parent) => parent.indexes).map((index) =>
    index.expression === undefined
      ? { ...index, name: undefined }
      : { ...index, name: constraintName(tableName, [index.name], "idx") }
  );
  const { checks = {} } = options;
  return {
    name,
    tableName,
    database: options.database ??
      parents.find((parent) => parent.database)?.database,
    fields,
    primaryKey,
    orderBy,
    managed: options.managed !== false,
    collation,
    primaryKeyName: options.primaryKeyName,
    unique: [...unique, ...options.unique ?? []],
    indexes: [
      ...indexes,
      ...(options.indexes ?? []).map((index) =>
        Array.isArray(index) ? { columns: index } : index as IndexOptions
      ),
    ],
    foreignKeys: [
      ...parents.flatMap((parent) =>
        parent.foreignKeys.map((key) => ({ ...key, name: undefined }))
      ),
      ...options.foreignKeys ?? [],
    ],
    checks: Object.fromEntries([
      ...parents.flatMap((parent) => [
        ...Object.entries(parent.checks),
        ...parent.namedChecks.map((check) => [check.name, check.sql]),
      ]),
      ...Array.isArray(checks) ? [] : Object.entries(checks),
    ]),
    namedChecks: Array.isArray(checks) ? checks : [],
  };
}
