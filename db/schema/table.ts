/** A supported database engine. "mysql" covers MariaDB. */
export type Engine = "sqlite" | "postgres" | "mysql";

/** What a column holds. */
export type ColumnKind =
  | "string"
  | "text"
  | "integer"
  | "bigint"
  | "float"
  | "decimal"
  | "boolean"
  | "date"
  | "datetime"
  | "uuid"
  | "json"
  | "bytes"
  | "enum";

/**
 * A default that the database applies. A bigint or decimal is written as its digits, a datetime in
 * ISO 8601, bytes in hexadecimal and JSON as its text.
 */
export type ColumnDefault = { value: string | number | boolean } | { now: true };

/** One column. Flags that are false are left out. */
export interface ColumnSchema {
  /** The column's name. */
  name: string;
  /** What it holds. */
  kind: ColumnKind;
  /** The most characters in a string. */
  length?: number;
  /** All the digits of a decimal. */
  precision?: number;
  /** The digits of a decimal after the point. */
  scale?: number;
  /** The members of an enum. */
  values?: readonly string[];
  /** Whether it takes null. */
  nullable?: boolean;
  /** Whether the database numbers the rows. Only for a primary key of one column. */
  autoIncrement?: boolean;
  /** The default in the database. Defaults given as functions are not part of the schema. */
  default?: ColumnDefault;
}

/** A primary key, a unique constraint or an index. */
export interface KeySchema {
  /** Its name in the database. */
  name: string;
  /** Its columns, in order. */
  columns: readonly string[];
}

/** A check constraint. */
export interface CheckSchema {
  /** Its name in the database. */
  name: string;
  /** A condition in SQL. Double quotes mark a column's name on every engine. */
  sql: string;
}

/** What happens to a row when the row it refers to is deleted or its key changes. */
export type ForeignKeyAction = "cascade" | "restrict" | "set null" | "no action";

/** A foreign key. */
export interface ForeignKeySchema extends KeySchema {
  /** The table and columns referred to. */
  references: { table: string; columns: readonly string[] };
  /** The action on delete. */
  onDelete: ForeignKeyAction;
  /** The action on update. */
  onUpdate: ForeignKeyAction;
}

/** A table as plain data, the same for every engine. */
export interface TableSchema {
  /** The table's name. */
  name: string;
  /** Its columns, in order. */
  columns: ColumnSchema[];
  /** Its primary key. */
  primaryKey: KeySchema;
  /** Its unique constraints. */
  uniques: KeySchema[];
  /** Its check constraints, apart from those that enum columns imply. */
  checks: CheckSchema[];
  /** Its indexes that are not unique. */
  indexes: KeySchema[];
  /** Its foreign keys. */
  foreignKeys: ForeignKeySchema[];
}
