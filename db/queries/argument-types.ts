import type { Expression } from "kysely";

/**
 * Any query on rows of type `Row` that gives results of type `Result`.
 * @internal
 */
export interface QuerySource<Row, Result = unknown> {
  /** For the type checker only. */
  readonly "~types": { row: Row; result: Result };
}

/**
 * Values that fields must equal, a query on the same model, or a `sql` template.
 * @internal
 */
export type Filter<Row> = Partial<Row> | QuerySource<Row> | SqlFragment;

/**
 * The operators of `where` that take one value. Those that start with "i" ignore case.
 * @internal
 */
export type WhereOperator =
  | ("=" | "!=" | "<" | "<=" | ">" | ">=")
  | ("contains" | "startsWith" | "endsWith")
  | ("iequals" | "icontains" | "istartsWith" | "iendsWith");

/**
 * The rows of `from` whose field `by` refers to a row, or those that a link table ties to it.
 * @internal
 */
export type Counted<Other, Link> =
  | { from: QuerySource<Other>; by: keyof Other & string; through?: undefined }
  | {
    from: QuerySource<unknown>;
    through: QuerySource<Link>;
    by: keyof Link & string;
    to: keyof Link & string;
  };

/**
 * An `sql` template, or any other expression of Kysely's.
 * @internal
 */
export type SqlFragment = Expression<unknown>;
