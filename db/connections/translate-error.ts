import {
  CheckViolationError,
  type ConstraintError,
  DatabaseConfigError,
  DatabaseError,
  FieldValueError,
  ForeignKeyViolationError,
  NotNullViolationError,
  TransactionConflictError,
  UniqueViolationError,
} from "../errors.ts";
import { SQLITE_TYPE_CHECK } from "../schema/column-definition.ts";

import type { Engine } from "../schema/table.ts";
import { completeError } from "./complete-error.ts";

interface DriverError extends Error {
  code?: string;
  errno?: number;
  table_name?: string;
  column_name?: string;
  constraint_name?: string;
  /** On SQLite, the columns that refer to a missing row. */
  dangling?: string[];
}

interface Finding {
  type: typeof ConstraintError | typeof FieldValueError;
  table?: string;
  constraint?: string;
  column?: string;
  fields?: string[];
  dangling?: string[];
  isReferredTo?: boolean;
}

function fromSqlite({ message, dangling }: DriverError): Finding | undefined {
  const [, kind, detail = ""] =
    /(UNIQUE|NOT NULL|CHECK|FOREIGN KEY) constraint failed(?:: (.*))?/.exec(
      message,
    ) ?? [];
  if (kind === "FOREIGN KEY") return { type: ForeignKeyViolationError, dangling };
  if (kind === "CHECK") {
    if (detail === SQLITE_TYPE_CHECK) return { type: FieldValueError };
    return { type: CheckViolationError, constraint: detail };
  }
  if (!kind) return undefined;
  const index = /^index '(.*)'$/.exec(detail)?.[1];
  if (index) return { type: UniqueViolationError, constraint: index };
  const names = detail.split(", ").map((name) => name.split(".")).filter((
    name,
  ) => name[1]);
  return {
    type: kind === "UNIQUE" ? UniqueViolationError : NotNullViolationError,
    table: names[0]?.[0],
    fields: names.map((name) => name[1]!),
  };
}

const postgresTypes: Record<string, Finding["type"]> = {
  23505: UniqueViolationError,
  23503: ForeignKeyViolationError,
  23001: ForeignKeyViolationError,
  23502: NotNullViolationError,
  23514: CheckViolationError,
};

function fromPostgres(error: DriverError): Finding | undefined {
  const type = /^22...$/.test(error.code ?? "") ? FieldValueError : postgresTypes[error.code!];
  return type &&
    {
      type,
      table: error.table_name,
      constraint: error.constraint_name,
      column: error.column_name,
      isReferredTo: error.message.startsWith("update or delete"),
    };
}

function fromMysql({ errno, message }: DriverError): Finding | undefined {
  const find = (pattern: RegExp) => pattern.exec(message)?.[1];
  switch (errno) {
    case 1062:
      return {
        type: UniqueViolationError,
        constraint: find(/for key '(?:[^'.]*\.)?([^']*)'$/),
      };
    case 1216:
    case 1217:
    case 1451:
    case 1452:
      return {
        type: ForeignKeyViolationError,
        constraint: find(/CONSTRAINT `([^`]*)`/),
        isReferredTo: errno === 1217 || errno === 1451,
      };
    case 1048:
    case 1364:
      return { type: NotNullViolationError, column: find(/'([^']*)'/) };
    case 3819:
    case 4025:
      return { type: CheckViolationError, constraint: find(/[`']([^`']*)/) };
    case 1264:
    case 1265:
    case 1292:
    case 1366:
    case 1406:
    case 1690:
      return {
        type: FieldValueError,
        column: find(/([^`']*)[`'] at row \d+$/),
      };
  }
}

const readers = {
  sqlite: fromSqlite,
  postgres: fromPostgres,
  mysql: fromMysql,
};

const conflicts: Record<Engine, (error: DriverError) => boolean> = {
  // Writers take turns, so the only conflict is with another process that keeps its turn.
  sqlite: ({ message }) => message.includes("database is locked"),
  postgres: ({ code }) => code === "40001" || code === "40P01",
  // A deadlock, and a row or a table that has changed since the transaction's snapshot.
  mysql: ({ errno }) => errno === 1213 || errno === 1020 || errno === 1412,
};

/** Turns a driver's error into the class that is the same on every engine. */
export function translateError(
  engine: Engine,
  thrown: unknown,
  { database, sql }: { database: string; sql: string },
): unknown {
  if (
    thrown instanceof DatabaseError || thrown instanceof DatabaseConfigError
  ) return thrown;
  if (!(thrown instanceof Error)) return thrown;
  const cause = thrown as DriverError;
  const finding = readers[engine](cause);
  const message = `Cannot query database "${database}": ${cause.message || cause.code}`;
  const general = conflicts[engine](cause) ? TransactionConflictError : DatabaseError;
  const error = new (finding?.type ?? general)(message, {
    cause,
    code: cause.code,
  });
  if (!finding) return error;
  const columns = finding.fields ?? (finding.column ? [finding.column] : []);
  completeError(error as ConstraintError | FieldValueError, { ...finding, columns, sql });
  return error;
}
