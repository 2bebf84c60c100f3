import type {
  AliasedExpression,
  ColumnType,
  Compilable,
  DeleteQueryBuilder,
  DeleteResult,
  InsertQueryBuilder,
  InsertResult,
  RawBuilder,
  SelectQueryBuilder,
  UpdateQueryBuilder,
  UpdateResult,
} from "kysely";
import type { Flat, OptionalFields, Unqualified } from "../tables/row-types.ts";

/** @internal */
export type Builder<Result> = Compilable<Result> | RawBuilder<Result>;

/** @internal */
export type Joinable<Row, Alias extends string> = AliasedExpression<Row, Alias>;

/** @internal */
export type SelectBuilder<Row, Table extends string, Result> = SelectQueryBuilder<
  Record<Table, Row>,
  Table,
  Result
>;

type Writable<Row, Defaults> = {
  [Name in keyof Row]: ColumnType<
    Row[Name],
    Name extends OptionalFields<Row, Defaults> ? Row[Name] | undefined : Row[Name],
    Row[Name]
  >;
};

/** @internal */
export type InsertBuilder<Row, Defaults, Table extends string> = InsertQueryBuilder<
  Record<Table, Writable<Row, Defaults>>,
  Table,
  InsertResult
>;

/** @internal */
export type UpdateBuilder<Row, Table extends string> = UpdateQueryBuilder<
  Record<Table, Row>,
  Table,
  Table,
  UpdateResult
>;

/** @internal */
export type DeleteBuilder<Row, Table extends string> = DeleteQueryBuilder<
  Record<Table, Row>,
  Table,
  DeleteResult
>;

/** Starts Kysely builders on a model's table, and stands for that table in a join. */
export interface ModelTable<Row, Defaults, Table extends string> extends Joinable<Row, Table> {
  /** Selects every column. */
  select(): SelectBuilder<Row, Table, Row>;
  /** Selects fields by name or from `Model.c`. With none, the builder's `select` chooses. */
  select<Name extends keyof Row & string | `${Table}.${keyof Row & string}` = never>(
    columns: readonly Name[],
  ): SelectBuilder<Row, Table, Flat<Pick<Row, Unqualified<NoInfer<Name>> & keyof Row>>>;
  /** Starts an insert. */
  insert(): InsertBuilder<Row, Defaults, Table>;
  /** Starts an update. */
  update(): UpdateBuilder<Row, Table>;
  /** Starts a delete. */
  delete(): DeleteBuilder<Row, Table>;
  /** The table under another name, to join it twice or to itself. */
  as<Alias extends string>(alias: Alias): Joinable<Row, Alias>;
}
