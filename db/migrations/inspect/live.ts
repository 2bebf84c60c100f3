import type { DedicatedConnection } from "../../connections/dedicated.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import type { MigrationConstraint } from "../format.ts";

/** A column as the engine reports it. */
export interface LiveColumn {
  name: string;
  /** As the engine spells it. */
  type: string;
  /** The type under a domain. */
  baseType?: string;
  /** Those of a native enum, or of the items of an array. */
  members?: string[];
  collation?: string;
  nullable: boolean;
  autoIncrement: boolean;
  /** As SQL. */
  default?: string;
  /** Whether it has the check by which Crax holds a SQLite column to its type. */
  hasTypeCheck?: boolean;
  isRowid?: boolean;
  updateNow?: boolean;
  generated?: ColumnSchema["generated"] & { sql: string };
}

/** A table or view as the engine reports it. A constraint that has no name there has the name "". */
export interface LiveTable {
  name: string;
  /** Why migrations cannot own it, such as "a view". */
  standsApart?: string;
  isStrict?: boolean;
  columns: LiveColumn[];
  constraints: MigrationConstraint[];
  /** What models cannot describe, and migrations leave in place. */
  notes: string[];
}

export type Select = <Row>(sql: string, values?: Record<string, unknown>) => Promise<Row[]>;

export function selectOn(connection: DedicatedConnection): Select {
  return async <Row>(sql: string, values?: Record<string, unknown>) =>
    (await connection.query(sql, values)).rows as Row[];
}

/** A table or view in an engine's catalogue. */
export interface Relation {
  /** Absent in the connection's own schema. */
  schema?: string;
  table: string;
  standsApart?: string;
  /** Whether it is a part of something else: a partition, or the table of an extension. */
  isPart?: boolean;
}

/** What differs between the engines in reading a database. */
export interface Catalogue {
  /** The relations of a schema, by default the connection's own. */
  list(select: Select, schema?: string): Promise<Relation[]>;
  ownSchema(select: Select): Promise<string | undefined>;
  /** The other schemas of the database that hold tables. */
  otherSchemas(select: Select): Promise<string[]>;
  /** Whether the names of tables match in any case. */
  foldsCase(select: Select): Promise<boolean>;
  read(select: Select, relation: Relation): Promise<Omit<LiveTable, "name" | "standsApart">>;
}

export function qualified(schema: string | null | undefined, table: string): string {
  return schema ? `${schema}.${table}` : table;
}

export function groupBy<Row>(
  rows: readonly Row[],
  keyOf: (row: Row) => unknown,
): [Row, ...Row[]][] {
  const groups = new Map<unknown, [Row, ...Row[]]>();
  for (const row of rows) groups.get(keyOf(row))?.push(row) ?? groups.set(keyOf(row), [row]);
  return [...groups.values()];
}

/** The value that occurs most often, or the first of several. */
export function commonest<T>(values: readonly T[]): T | undefined {
  return groupBy(values, (value) => value).sort((a, b) => b.length - a.length)[0]?.[0];
}
