import {
  ConstraintError,
  type FieldValueError,
  NotNullViolationError,
  UniqueViolationError,
} from "../errors.ts";
import { constraintName } from "../schema/names.ts";
import { fieldName, type TableSchema } from "../schema/table.ts";
import { findTables } from "../tables/registry.ts";

/** What an engine told of a failed statement, in the database's names. */
interface Told {
  sql: string;
  table?: string;
  constraint?: string;
  columns: readonly string[];
}

function constraintsOf(table: TableSchema): { name: string; columns?: readonly string[] }[] {
  const enums = table.columns.filter(({ kind }) => kind === "enum")
    .map(({ name }) => ({ name: constraintName(table.name, [name], "enum"), columns: [name] }));
  const indexes = table.indexes.filter(({ unique }) => unique);
  return [
    table.primaryKey,
    ...table.uniques,
    ...indexes,
    ...table.foreignKeys,
    ...table.checks,
    ...enums,
  ];
}

const WRITTEN = /^\s*(?:insert\s+into|update)\s+((?:"[^"]+"|`[^`]+`|[^\s"`(])+)/i;

function fieldsOf(table: TableSchema | undefined, columns: readonly string[]): string[] {
  return columns.map((name) => {
    const column = table?.columns.find((each) => each.name === name);
    return column ? fieldName(column) : name;
  });
}

/** Each engine tells a part of table, constraint and columns. The models supply the rest. */
export function completeError(error: ConstraintError | FieldValueError, told: Told): void {
  const written = WRITTEN.exec(told.sql)?.[1]?.replace(/["`]/g, "");
  // No engine puts the schema in front of the table's name.
  const name = told.table && written?.endsWith(`.${told.table}`) ? written : told.table;
  const [known] = name ?? written ? findTables(name ?? written) : [];
  error.fields = fieldsOf(known, told.columns);
  if (!(error instanceof ConstraintError)) return;
  const isPrimary = told.constraint === "PRIMARY";
  error.table = isPrimary || error instanceof NotNullViolationError ? name ?? written : name;
  error.constraint = told.constraint;
  // On MySQL a key's name is unique only in its table, so the one being written goes first.
  for (const table of [...known ? [known] : [], ...findTables(error.table)]) {
    const match = isPrimary
      ? table.primaryKey
      : constraintsOf(table).find(({ name, columns }) =>
        told.constraint
          ? name === told.constraint
          : error instanceof UniqueViolationError && String(columns) === String(told.columns)
      );
    if (!match) continue;
    error.table = table.name;
    error.constraint = match.name;
    error.fields = fieldsOf(table, match.columns ?? []);
    return;
  }
}
