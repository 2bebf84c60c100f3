import {
  ConstraintError,
  type FieldValueError,
  ForeignKeyViolationError,
  issuesOn,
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
  /** The written columns that refer to a missing row, where the constraint has no name. */
  dangling?: readonly string[];
  /** Whether a foreign key failed on the side of the row that is referred to. */
  isReferredTo?: boolean;
}

interface Constraint {
  name: string;
  columns?: readonly string[];
  sql?: string;
  expression?: string;
}

function constraintsOf(table: TableSchema): Constraint[] {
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

/** The columns that a check's or an index's SQL names. */
function namedIn(table: TableSchema, sql = ""): string[] {
  const words = sql.replace(/'[^']*'/g, "").match(/"[^"]+"|[\p{L}\p{N}_]+(?![\p{L}\p{N}_(])/gu);
  return table.columns.map(({ name }) => name)
    .filter((name) => words?.some((word) => word === `"${name}"` || word.toLowerCase() === name));
}

/** No client writes a generated column, so those that it is computed from are at fault. */
function sourcesOf(table: TableSchema, columns: readonly string[]): string[] {
  return columns.flatMap((name) => {
    const sql = table.columns.find((each) => each.name === name)?.generated?.sql ?? "";
    const sources = namedIn(table, typeof sql === "string" ? sql : Object.values(sql).join(" "));
    return sources.length ? sources : [name];
  });
}

/** Finds the constraint among the models, and gives the fields that it is about. */
function identify(error: ConstraintError, told: Told, known: TableSchema | undefined) {
  // On MySQL a key's name is unique only in its table, so the one being written goes first.
  for (const table of [...known ? [known] : [], ...findTables(error.table)]) {
    const match: Constraint | undefined = told.constraint === "PRIMARY"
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
    if (match.columns?.length) return fieldsOf(table, sourcesOf(table, match.columns));
    return fieldsOf(table, namedIn(table, match.sql ?? match.expression));
  }
  return error.fields;
}

function messageOf(error: ConstraintError, { length }: readonly string[]): string {
  if (error instanceof NotNullViolationError) return "This field is required";
  if (error instanceof ForeignKeyViolationError) {
    return length ? "The chosen row does not exist" : "A related row is missing or still in use";
  }
  const subject = length > 1 ? "This combination" : length ? "This" : "A value";
  return `${subject} is ${error instanceof UniqueViolationError ? "already taken" : "not allowed"}`;
}

/** Each engine tells a part of table, constraint and columns. The models supply the rest. */
export function completeError(error: ConstraintError | FieldValueError, told: Told): void {
  const written = WRITTEN.exec(told.sql)?.[1]?.replace(/["`]/g, "");
  // No engine puts the schema in front of the table's name.
  const name = told.table && written?.endsWith(`.${told.table}`) ? written : told.table;
  const [known] = name ?? written ? findTables(name ?? written) : [];
  error.fields = fieldsOf(known, told.columns);
  if (!(error instanceof ConstraintError)) {
    error.issues = issuesOn(error.fields, error.issues[0]!.message);
    return;
  }
  const isPrimary = told.constraint === "PRIMARY";
  error.table = isPrimary || error instanceof NotNullViolationError ? name ?? written : name;
  error.constraint = told.constraint;
  const atFault = [...identify(error, told, known), ...fieldsOf(known, told.dangling ?? [])];
  const isInUse = error instanceof ForeignKeyViolationError &&
    (told.isReferredTo || /^\s*delete\b/i.test(told.sql) || told.dangling?.length === 0 && written);
  // The fields are then those of the other table, which the client did not write.
  error.issues = isInUse
    ? issuesOn([], "Other rows still refer to this one")
    : issuesOn([...new Set(atFault)], messageOf(error, atFault));
}
