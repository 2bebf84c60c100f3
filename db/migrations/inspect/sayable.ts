import { define } from "../../definitions/definition.ts";
import type { ColumnKind, ColumnSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { type ForeignKey, toSchema } from "../plan/table.ts";
import { uniqueKeys } from "../../schema/table.ts";

interface Shape {
  name: string;
  columns: readonly ColumnSchema[];
  constraints: readonly MigrationConstraint[];
}

/** Whether a model takes this as the name of its table, or of a field. */
export function isUsableName(name: string): boolean {
  try {
    return Boolean(define("", {}, { tableName: name }));
  } catch {
    return false;
  }
}

const linkable: Partial<Record<ColumnKind, ColumnKind>> = { bigint: "integer", text: "string" };

/** Why no model can have this foreign key, if none can. */
export function obstacleTo(
  key: ForeignKey,
  { table, target }: { table: Shape; target: Shape | undefined },
): string | undefined {
  const { columns, references } = key;
  if (!target) return `"${references.table}" has no model`;
  const columnOf = ({ columns }: Shape, name: string) => columns.find((c) => c.name === name)!;
  const keys = uniqueKeys(toSchema({ ...target, app: "" }));
  if (!keys.some(({ columns }) => same(columns, references.columns))) {
    return `it does not match a key of "${references.table}"`;
  }
  const family = ({ kind }: ColumnSchema) => linkable[kind] ?? kind;
  const links = (name: string, at: number) =>
    family(columnOf(table, name)) === family(columnOf(target, references.columns[at]!));
  if (columns.length !== references.columns.length || !columns.every(links)) {
    return "it differs in type from what it refers to";
  }
}
