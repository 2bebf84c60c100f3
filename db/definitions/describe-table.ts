import { constraintName, shortenName } from "../schema/names.ts";
import type { ColumnSchema, ForeignKeySchema, KeySchema, TableSchema } from "../schema/table.ts";
import { toDefault } from "../values/encode.ts";
import { type Definition, definitions, failDefinition } from "./definition.ts";
import type { FieldDefinition, ForeignKeyOptions } from "./field.ts";
import type { AnyModel, ColumnGroup } from "./types.ts";

const actions = ["cascade", "restrict", "set null", "no action"];

function resolveTarget(owner: Definition, target: unknown): Definition {
  const model = (typeof target === "function" ? target() : target) as AnyModel;
  const found = definitions.get(model);
  if (!found) {
    failDefinition(
      owner.name,
      "a foreign key refers to something that is not a model",
    );
  }
  if (model.abstract) {
    failDefinition(
      owner.name,
      `a foreign key refers to the abstract "${found.name}"`,
    );
  }
  return found;
}

/** The field that gives a column its type: itself, or what its foreign key leads to. */
function typeSource(
  owner: Definition,
  name: string,
  seen: FieldDefinition[] = [],
): FieldDefinition {
  const field = owner.fields.get(name) ??
    failDefinition(owner.name, `"${name}" is not a field`);
  if (!field.references) return field;
  if (seen.includes(field)) {
    failDefinition(owner.name, `"${name}" refers to itself`);
  }
  const target = resolveTarget(owner, field.references.target);
  if (!field.references.to && target.primaryKey.length > 1) {
    failDefinition(
      owner.name,
      `"${name}" refers to a key of several fields, which needs "foreignKeys"`,
    );
  }
  return typeSource(target, field.references.to ?? target.primaryKey[0]!, [
    ...seen,
    field,
  ]);
}

function describeColumn(owner: Definition, name: string): ColumnSchema {
  const fail = (problem: string) => failDefinition(owner.name, `"${name}" ${problem}`);
  const field = owner.fields.get(name)!;
  const { kind, length, precision, scale, values } = typeSource(owner, name);
  const entries = Object.entries({
    name,
    kind,
    length,
    precision,
    scale,
    values,
  });
  const column = Object.fromEntries(
    entries.filter(([, value]) => value !== undefined),
  ) as unknown as ColumnSchema;
  if (field.nullable) {
    if (owner.primaryKey.includes(name)) {
      fail("is in the primary key, so it cannot be nullable");
    }
    column.nullable = true;
  }
  if (field.autoIncrement) {
    if (
      kind !== "integer" && kind !== "bigint" ||
      String(owner.primaryKey) !== name || field.default
    ) {
      fail(
        "is numbered by the database, so it must be an integer, the whole key, and have no default",
      );
    }
    column.autoIncrement = true;
  }
  if (field.default && "now" in field.default) {
    if (kind !== "date" && kind !== "datetime") {
      fail("has defaultNow() and is no date or datetime");
    }
    column.default = { now: true };
  } else if (field.default) {
    const { value } = field.default;
    if (typeof value !== "function" && !(value === null && field.nullable)) {
      column.default = { value: toDefault(column, value) };
    }
  }
  return column;
}

function uniqueGroups({ fields, unique }: Definition): ColumnGroup<string>[] {
  return [
    ...[...fields].filter(([, field]) => field.unique).map(([name]) => [name]),
    ...unique,
  ];
}

const columnsOf = (
  group: ColumnGroup<string>,
) => [..."columns" in group ? group.columns : group];

function describeForeignKey(
  owner: Definition,
  key: ForeignKeyOptions & {
    columns: readonly string[];
    references: unknown;
    to?: readonly string[];
  },
): ForeignKeySchema {
  const fail = (problem: string) =>
    failDefinition(owner.name, `the foreign key "${key.columns}" ${problem}`);
  const target = resolveTarget(owner, key.references);
  const {
    columns,
    to = target.primaryKey,
    onDelete = "no action",
    onUpdate = "no action",
  } = key;
  if ((target.database ?? "default") !== (owner.database ?? "default")) {
    fail(`refers to "${target.name}", which is in another database`);
  }
  const isUnique = [target.primaryKey, ...uniqueGroups(target)].some((group) =>
    String(columnsOf(group)) === String(to)
  );
  if (!isUnique || to.length !== columns.length) {
    fail(`must match a key or unique constraint of "${target.name}"`);
  }
  if (
    columns.some((name, at) => typeSource(owner, name).kind !== typeSource(target, to[at]!).kind)
  ) {
    fail("differs in type from what it refers to");
  }
  for (const action of [onDelete, onUpdate]) {
    if (!actions.includes(action)) {
      fail(`has an action that is not one of ${actions.join(", ")}`);
    }
    if (
      action === "set null" &&
      columns.some((name) => !owner.fields.get(name)!.nullable)
    ) {
      fail('has "set null" and is not nullable');
    }
  }
  return {
    name: key.name ? shortenName(key.name) : constraintName(owner.tableName, columns, "fkey"),
    columns: [...columns],
    references: { table: target.tableName, columns: [...to] },
    onDelete,
    onUpdate,
  };
}

/** Resolves foreign keys, so it runs only once every model is defined. */
export function describeTable(owner: Definition): TableSchema {
  const { tableName, fields } = owner;
  const fail = (problem: string) => failDefinition(owner.name, problem);

  function keys(
    groups: readonly ColumnGroup<string>[],
    suffix: "pkey" | "key" | "idx",
  ): KeySchema[] {
    const described = groups.map((group) => {
      const columns = columnsOf(group);
      if (!columns.length || new Set(columns).size < columns.length) {
        fail("a key or index is empty or repeats a field");
      }
      for (const name of columns) {
        const { kind } = typeSource(owner, name);
        if (
          kind === "json" ||
          suffix === "pkey" && (kind === "text" || kind === "bytes")
        ) {
          fail(
            `"${name}" is ${kind}, which not every engine can use in this key or index`,
          );
        }
      }
      const generated = constraintName(
        tableName,
        suffix === "pkey" ? [] : columns,
        suffix,
      );
      return {
        name: "name" in group ? shortenName(group.name) : generated,
        columns,
      };
    });
    return [
      ...new Map(described.map((key) => [JSON.stringify(key), key])).values(),
    ];
  }

  const columns = [...fields.keys()].map((name) => describeColumn(owner, name));
  const primaryKey = keys([owner.primaryKey], "pkey")[0]!;
  const uniques = keys(uniqueGroups(owner), "key");
  const indexed = [...fields].filter(([, field]) => field.index).map((
    [name],
  ) => [name]);
  const indexes = keys([...indexed, ...owner.indexes], "idx");
  const foreignKeys = [
    ...[...fields].flatMap(([name, { references: key }]) =>
      key
        ? [{
          ...key,
          columns: [name],
          references: key.target,
          to: key.to ? [key.to] : undefined,
        }]
        : []
    ),
    ...owner.foreignKeys,
  ].map((key) => describeForeignKey(owner, key));
  // MySQL would add such an index unasked, and the others scan the table on each delete without it.
  for (const { columns } of foreignKeys) {
    const covers = (key: KeySchema) => columns.every((name, at) => key.columns[at] === name);
    if (![primaryKey, ...uniques, ...indexes].some(covers)) {
      indexes.push(...keys([columns], "idx"));
    }
  }
  const checks = [
    ...Object.entries(owner.checks).map(([name, sql]) => ({
      name: constraintName(tableName, [name], "check"),
      sql,
    })),
    ...owner.namedChecks.map(({ name, sql }) => ({
      name: shortenName(name),
      sql,
    })),
  ];
  const names = [primaryKey, ...uniques, ...indexes, ...checks].map((
    { name },
  ) => name);
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated) fail(`two constraints or indexes are named "${repeated}"`);
  return {
    name: tableName,
    columns,
    primaryKey,
    uniques,
    checks,
    indexes,
    foreignKeys,
  };
}
