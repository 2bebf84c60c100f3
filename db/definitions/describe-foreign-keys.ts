import { constraintName, shortenName } from "../schema/names.ts";
import type { ColumnKind, ForeignKeySchema } from "../schema/table.ts";
import { type Definition, failDefinition } from "./definition.ts";
import { typeOf, withoutUndefined } from "./describe-column.ts";
import type { ForeignKeyOptions } from "./field.ts";
import { columnNames, fieldOf, resolveTarget } from "./targets.ts";

export type DeclaredForeignKey = ForeignKeyOptions & {
  columns: readonly string[];
  references: unknown;
  to?: readonly string[];
};

const actions = ["cascade", "restrict", "set null", "set default", "no action"];
const linkable: Partial<Record<ColumnKind, ColumnKind>> = { bigint: "integer", text: "string" };

export function declaredForeignKeys({ fields, foreignKeys }: Definition): DeclaredForeignKey[] {
  const ofFields = [...fields].flatMap(([name, { references: key }]) =>
    key
      ? [{ ...key, columns: [name], references: key.target, to: key.to ? [key.to] : undefined }]
      : []
  );
  return [...ofFields, ...foreignKeys];
}

function isUnique({ primaryKey, fields, unique, indexes }: Definition, to: readonly string[]) {
  return [
    primaryKey,
    ...[...fields].filter(([, field]) => field.unique).map(([name]) => [name]),
    ...unique.map((group) => "columns" in group ? group.columns : group),
    ...indexes.filter((index) => index.unique && !index.where).map(({ columns }) => columns),
  ].some((group) => String(group) === String(to));
}

function familyOf(owner: Definition, name: string): ColumnKind {
  const { kind } = typeOf(owner, name);
  return linkable[kind] ?? kind;
}

export function describeForeignKey(owner: Definition, key: DeclaredForeignKey): ForeignKeySchema {
  const fail = (problem: string) =>
    failDefinition(owner.name, `the foreign key "${key.columns}" ${problem}`);
  const target = resolveTarget(owner, key.references);
  const { to = target.primaryKey, onDelete = "no action", onUpdate = "no action", deferrable } =
    key;
  if ((target.database ?? "default") !== (owner.database ?? "default")) {
    fail(`refers to "${target.name}", which is in another database`);
  }
  if (!isUnique(target, to) || to.length !== key.columns.length) {
    fail(`must match a key or unique constraint of "${target.name}"`);
  }
  if (key.columns.some((name, at) => familyOf(owner, name) !== familyOf(target, to[at]!))) {
    fail("differs in type from what it refers to");
  }
  for (const action of [onDelete, onUpdate]) {
    if (!actions.includes(action)) fail(`has an action that is not one of ${actions.join(", ")}`);
    // A key with a name may be one that a database has already, as some do.
    if (
      action === "set null" && !key.name &&
      key.columns.some((name) => !fieldOf(owner, name).nullable)
    ) {
      fail('has "set null" and is not nullable');
    }
  }
  if (![undefined, "deferred", "immediate"].includes(deferrable)) {
    fail('has a "deferrable" that is not one of deferred, immediate');
  }
  const columns = columnNames(owner, key.columns);
  return withoutUndefined({
    name: key.name ? shortenName(key.name) : constraintName(owner.tableName, columns, "fkey"),
    columns,
    references: {
      table: target.tableName,
      columns: columnNames(target, to),
      ...target.managed ? {} : { managed: false as const },
    },
    onDelete,
    onUpdate,
    deferrable,
  });
}
