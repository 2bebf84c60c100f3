import type { Model } from "../models/types.ts";
import type {
  CheckSchema,
  ColumnDefault,
  ColumnSchema,
  Engine,
  ForeignKeySchema,
  IndexSchema,
  KeySchema,
} from "../schema/table.ts";

/** The newest version of migration files. Each is written in the oldest that can say it. */
export const FORMAT = 2;

/** The default export of a migration file. */
export interface Migration {
  /** The version of the file format. */
  format: 1 | 2;
  /** The migrations that must be applied first, each as `app/id`. */
  dependencies: readonly string[];
  /** `false` runs each statement by itself on PostgreSQL, as `create index concurrently` needs. */
  transaction?: boolean;
  /** What the migration does, in order. */
  operations: readonly MigrationOperation[];
}

/** A key, index or check of a table. */
export type MigrationConstraint =
  | ({ type: "primaryKey" | "unique" } & KeySchema)
  | ({ type: "index" } & IndexSchema)
  | ({ type: "check" } & CheckSchema)
  | ({ type: "foreignKey" } & ForeignKeySchema);

/** One statement or a list of them, for all engines or for each. */
export type MigrationSql =
  | string
  | readonly string[]
  | { [engine in Engine]?: string | readonly string[] };

/** What a data step works with. All of it runs in the migration's transaction. */
export interface MigrationContext {
  /** The engine being migrated. */
  engine: Engine;
  /** Runs SQL with `:name` values and gives its rows. */
  query<Row = Record<string, unknown>>(
    sql: string,
    values?: Record<string, unknown>,
  ): Promise<Row[]>;
  /** A model of the table as it is at this step, whatever the app's models say today. */
  model(table: string): Model<Record<string, unknown>, string, string, string>;
}

/** One change. All but `sql` and `run` know their own reverse. */
export type MigrationOperation =
  | {
    op: "createTable";
    table: string;
    columns: readonly ColumnSchema[];
    constraints: readonly MigrationConstraint[];
  }
  | { op: "dropTable"; table: string }
  | {
    op: "adoptTable";
    table: string;
    columns: readonly ColumnSchema[];
    constraints: readonly MigrationConstraint[];
  }
  | { op: "releaseTable"; table: string }
  | { op: "renameTable"; table: string; to: string }
  | { op: "moveTable"; table: string; to: string }
  | { op: "addColumn"; table: string; column: ColumnSchema; fill?: ColumnDefault }
  | { op: "dropColumn"; table: string; name: string; reverseFill?: ColumnDefault }
  | { op: "renameColumn"; table: string; name: string; to: string }
  | {
    op: "alterColumn";
    table: string;
    column: ColumnSchema;
    fill?: ColumnDefault;
    reverseFill?: ColumnDefault;
    using?: string | { [engine in Engine]?: string };
    reverseUsing?: string | { [engine in Engine]?: string };
  }
  | { op: "addConstraint"; table: string; constraint: MigrationConstraint }
  | { op: "dropConstraint"; table: string; name: string }
  | { op: "renameConstraint"; table: string; name: string; to: string }
  | {
    op: "sql";
    up: MigrationSql;
    down: MigrationSql | null;
    state?: readonly MigrationOperation[];
  }
  | {
    op: "run";
    up: (context: MigrationContext) => unknown;
    down: ((context: MigrationContext) => unknown) | null;
  };

export type Operation<Name extends MigrationOperation["op"]> = Extract<
  MigrationOperation,
  { op: Name }
>;

export type TableOperation = Exclude<MigrationOperation, { op: "sql" | "run" }>;
