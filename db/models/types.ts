import type { ModelTable } from "../builder/types.ts";
import type { ModelQuery } from "../queries/model-query.ts";
import type { TableSchema } from "../schema/table.ts";
import type { ForeignKeyOptions } from "./field.ts";

/** What every model has, whatever its fields. */
export interface AnyModel {
  /** The name that it was given. */
  readonly name: string;
  /** The name of its table. */
  readonly tableName: string;
  /** The name of its database. */
  readonly database: string;
  /** Whether it only lends its fields to other models, and has no table. */
  readonly abstract: boolean;
  /** Its table as plain data. */
  readonly metadata: TableSchema;
  /** For the type checker only. */
  readonly "~types": { row: unknown; defaults: PropertyKey; key: PropertyKey };
}

/**
 * A model, from its row, the fields that have defaults, its table's name and its key:
 * `Model<{ id: number; title: string }, "id", "article">`.
 */
export interface Model<
  Row,
  Defaults extends PropertyKey = "id",
  Table extends string = string,
  Key extends PropertyKey = "id",
> extends AnyModel {
  /** The name of its table. */
  readonly tableName: Table;
  /** Reads and writes its rows. */
  readonly query: ModelQuery<Row, NewRow<Row, Defaults>, Key & keyof Row>;
  /** Starts Kysely builders, and stands for the table in a join. */
  readonly table: ModelTable<Row, Defaults, Table>;
  /** Its columns' qualified names, for Kysely builders. */
  readonly c: { readonly [Name in keyof Row & string]: `${Table}.${Name}` };
  /** For the type checker only. */
  readonly "~types": { row: Row; defaults: Defaults; key: Key };
}

/** The row that a model's queries give. */
export type RowOf<Of extends AnyModel> = Of["~types"]["row"];

/** The values that a model's `insert` takes. */
export type InsertOf<Of extends AnyModel> = NewRow<
  RowOf<Of>,
  Of["~types"]["defaults"]
>;

/**
 * Shows an intersection as one object.
 * @internal
 */
export type Flat<T> = { [Name in keyof T]: T[Name] } & NonNullable<unknown>;

/** The fields that an insert may leave out. */
export type OptionalFields<Row, Defaults> = {
  [Name in keyof Row]: Name extends Defaults ? Name
    : null extends Row[Name] ? Name
    : never;
}[keyof Row];

/**
 * A row in which nullable fields and those with defaults are optional.
 * @internal
 */
export type NewRow<Row, Defaults> = Flat<
  & WrittenRow<Omit<Row, OptionalFields<Row, Defaults>>>
  & Partial<WrittenRow<Pick<Row, OptionalFields<Row, Defaults>>>>
>;

type AnyBytes<Value> = Value extends Uint8Array ? Uint8Array : Value;

/**
 * A row to write: bytes are read with an ArrayBuffer of their own, and may be written from any.
 * @internal
 */
export type WrittenRow<Row> = { [Name in keyof Row]: AnyBytes<Row[Name]> };

/**
 * A field's name for ascending order, or with "-" before it for descending.
 * @internal
 */
export type Ordering<Name> = (Name & string) | `-${Name & string}`;

/**
 * The columns of a unique constraint or an index, with or without a name of their own.
 * @internal
 */
export type ColumnGroup<Name> = readonly Name[] | {
  name: string;
  columns: readonly Name[];
};

/** Options of `model`. `Name` is any of its fields' names. */
export interface ModelOptions<Name = string> {
  /** Default: the model's name in snake_case. */
  tableName?: string;
  /** Default: that of the first parent that names one, or "default". */
  database?: string;
  /** Gives it no table: it only lends its fields to other models. */
  abstract?: boolean;
  /** Models whose fields, constraints and order it copies. Later ones win, and its own fields last. */
  extends?: AnyModel | readonly AnyModel[];
  /** The order of rows when a query gives none. Default: by key. */
  orderBy?: Ordering<Name> | readonly Ordering<Name>[];
  /** The primary key, in place of the automatic `id`. */
  primaryKey?: readonly Name[];
  /** Groups of fields that are unique together. */
  unique?: readonly ColumnGroup<Name>[];
  /** Indexes of one or more fields. */
  indexes?: readonly ColumnGroup<Name>[];
  /** Conditions in SQL by a short name, or as a list with their full names. */
  checks?:
    | Readonly<Record<string, string>>
    | readonly { name: string; sql: string }[];
  /** Foreign keys of several fields. `to` defaults to the key of the model referred to. */
  foreignKeys?: readonly (ForeignKeyOptions & {
    columns: readonly Name[];
    references: () => void;
    to?: readonly string[];
  })[];
}
