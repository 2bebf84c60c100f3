import type { Ordering } from "../definitions/types.ts";
import { limitArguments, surplus } from "../tables/arguments.ts";
import type { Flat, Unqualified } from "../tables/row-types.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { checkCount, describe, refuse } from "../values/check.ts";
import type { Counted, Filter, QuerySource, SqlFragment, WhereOperator } from "./argument-types.ts";
import { allOf, anyOf, fieldCondition, not } from "./conditions.ts";
import { pathCondition } from "./path-conditions.ts";
import type { AddedValues, FilterPaths, LinkedRow, NoLinks, ValueAt } from "./path-types.ts";
import { checkAdded, conditionsOf, linkedRelation, relationOf } from "./query-arguments.ts";
import { attachCount, attachMany, attachOne } from "./related.ts";
import { RunnableQuery, selectionOf } from "./runnable-query.ts";
import {
  type Attachment,
  changed,
  type Condition,
  type Selection,
  withColumns,
  withComputed,
} from "./selection.ts";
import { orderTerm, sqlTerm } from "./terms.ts";

/** A query on a model. Each method that narrows it gives a new query, so any of them can be kept. */
export class RowQuery<Row, Key extends keyof Row = never, Result = Row, Links = NoLinks>
  extends RunnableQuery<Row, Key, Result, Links> {
  #with(change: Partial<Selection>): never {
    return new RowQuery(changed(selectionOf(this), change)) as never;
  }

  #filter(added: readonly Condition[]): never {
    const { conditions } = selectionOf(this);
    return this.#with({ conditions: conditions.length ? [...conditions, ...added] : added });
  }

  #attach(method: string, name: string, make: (table: TableInfo) => Attachment): never {
    const selection = selectionOf(this);
    checkAdded(selection, method, name);
    return this.#with({ attachments: [...selection.attachments, make(selection.table)] });
  }

  /**
   * Keeps rows whose fields equal these values: null matches null, and `undefined` throws. Also
   * takes a query on this model, or a condition in a `sql` template.
   */
  where(filter: Filter<Row>): RowQuery<Row, Key, Result, Links>;
  /** Keeps rows by a count, a computed value or a related row's field, as in "author.name". */
  where<Path extends keyof FilterPaths<Row, Result, Links> & string>(
    path: Path,
    ...test:
      | [operator: WhereOperator, value: ValueAt<FilterPaths<Row, Result, Links>, Path>]
      | [
        operator: "in" | "not in",
        values:
          | readonly ValueAt<FilterPaths<Row, Result, Links>, Path>[]
          | QuerySource<
            unknown,
            Record<string, ValueAt<FilterPaths<Row, Result, Links>, Path> | null>
          >,
      ]
  ): RowQuery<Row, Key, Result, Links>;
  /** Keeps rows whose field compares so with the value, or matches the text. */
  where<Name extends keyof Row & string>(
    name: Name,
    operator: WhereOperator,
    value: Row[Name],
  ): RowQuery<Row, Key, Result, Links>;
  /** Keeps rows whose field is, or is not, in a list or a query that selects one field. */
  where<Name extends keyof Row & string>(
    name: Name,
    operator: "in" | "not in",
    values:
      | readonly Row[Name][]
      | QuerySource<unknown, Record<string, Row[Name] | null>>,
  ): RowQuery<Row, Key, Result, Links>;
  where(name: unknown, operator?: string, value?: unknown): unknown {
    const { table } = selectionOf(this);
    if (typeof name !== "string") {
      const error = operator !== undefined && surplus("where", [name, operator, value], 1);
      if (error) throw error;
      return this.#filter(conditionsOf(table, name));
    }
    const subquery = value instanceof RowQuery ? selectionOf(value) : undefined;
    const test = { operator: operator!, value, subquery };
    const field = table.find(name);
    return this.#filter([
      field ? fieldCondition(table, field, test) : pathCondition(selectionOf(this), name, test),
    ]);
  }

  /** Keeps rows that match at least one of the filters. */
  whereAny(
    filters: readonly Filter<Row>[],
  ): RowQuery<Row, Key, Result, Links> {
    if (!Array.isArray(filters)) {
      throw new TypeError(
        `Cannot call whereAny(): expected an array of filters, got ${describe(filters)}`,
      );
    }
    const choices = [...filters].map((filter) => conditionsOf(selectionOf(this).table, filter));
    // An empty choice matches every row, so `update` and `delete` must not take this for a filter.
    if (choices.some(({ length }) => length === 0)) return this.#filter([]);
    return this.#filter([anyOf(choices.map(allOf))]);
  }

  /** Keeps exactly the rows that the filter would not. */
  whereNot(
    filter: Filter<Row>,
  ): RowQuery<Row, Key, Result, Links> {
    return this.#filter([not(allOf(conditionsOf(selectionOf(this).table, filter)))]);
  }

  /** Lets `update` and `delete`, which refuse to run without a filter, act on the whole table. */
  everyRow(): RowQuery<Row, Key, Result, Links> {
    return this.#filter([allOf([])]);
  }

  /** Replaces the order. "-name" is descending, null is least, and the key breaks ties. */
  orderBy(
    ...terms: (Ordering<keyof Row> | Ordering<keyof AddedValues<Row, Result>> | SqlFragment)[]
  ): RowQuery<Row, Key, Result, Links> {
    const selection = selectionOf(this);
    return this.#with({ orderBy: terms.map((term) => orderTerm(selection, term)) });
  }

  /** Sorts the text in the order as a dictionary does: apple, Boom, Éclair, Zoom. */
  alphabetical(): RowQuery<Row, Key, Result, Links> {
    return this.#with({ isAlphabetical: true });
  }

  /** Gives at most `count` rows. */
  limit(count: number): RowQuery<Row, Key, Result, Links> {
    return this.#with({ limit: checkCount("limit", count) });
  }

  /** Skips the first `count` rows. */
  offset(count: number): RowQuery<Row, Key, Result, Links> {
    return this.#with({ offset: checkCount("offset", count) });
  }

  /** Reads only these fields. */
  select<Name extends keyof Row & string>(
    ...names: [Name, ...Name[]]
  ): RowQuery<Row, Key, Flat<Pick<Row, Name> & Omit<Result, keyof Row>>, Links>;
  /** Reads only the fields in the list, which may be given as in `Model.c`. */
  select<const Name extends keyof Row & string | `${string}.${keyof Row & string}`>(
    names: readonly Name[],
  ): RowQuery<
    Row,
    Key,
    Flat<Pick<Row, Unqualified<Name> & keyof Row> & Omit<Result, keyof Row>>,
    Links
  >;
  select(...given: (string | readonly string[])[]): unknown {
    const selection = selectionOf(this);
    const names = given.flat().map((name) => selection.table.unqualified(name));
    if (!names.length) refuse("select", "expected at least one field");
    return this.#with(withColumns(selection, [...new Set(names)]));
  }

  /** Locks the rows it reads until the transaction ends. */
  forUpdate(): RowQuery<Row, Key, Result, Links> {
    return this.#with({ locks: true });
  }

  /** Adds the row that the field `by` refers to, in one more query. Null if there is none. */
  withOne<Name extends string, By extends keyof Row & string, Related>(
    name: Name,
    relation: { from: QuerySource<unknown, Related>; by: By },
  ): RowQuery<
    Row,
    Key,
    Flat<Result & Record<Name, Related | Extract<Row[By], null>>>,
    Links
  > {
    return this.#attach(
      "withOne",
      name,
      (table) => attachOne(table, relationOf("withOne", name, relation)),
    );
  }

  /** Adds the rows of a many-to-many field, in two more queries. */
  withMany<Name extends keyof Links & string, Related = LinkedRow<Links[Name]>>(
    name: Name,
    relation?: { from: QuerySource<LinkedRow<Links[Name]>, Related> },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, Related[]>>, Links>;
  /** Adds the rows whose field `by` refers to this row, in one more query. */
  withMany<Name extends string, Other, Related>(
    name: Name,
    relation: { from: QuerySource<Other, Related>; by: keyof Other & string },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, Related[]>>, Links>;
  /** Adds the rows linked by a table whose `by` refers to this row and `to` to them, in two. */
  withMany<Name extends string, Link, Related>(
    name: Name,
    relation: {
      from: QuerySource<unknown, Related>;
      through: QuerySource<Link>;
      by: keyof Link & string;
      to: keyof Link & string;
    },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, Related[]>>, Links>;
  withMany(name: string, given?: { from: unknown; by?: string }): unknown {
    return this.#attach("withMany", name, (table) => {
      const isLink = given?.by === undefined && Object.hasOwn(table.links ?? {}, name);
      const relation = isLink
        ? linkedRelation(table, name, given)
        : relationOf("withMany", name, given);
      return attachMany(table, relation);
    });
  }

  /** Adds the number of rows that refer or are linked to this row, in one more query. */
  withCount<Name extends string, Other, Link = never>(
    name: Name,
    relation: Counted<Other, Link>,
  ): RowQuery<Row, Key, Flat<Result & Record<Name, number>>, Links> {
    return this.#attach(
      "withCount",
      name,
      (table) => attachCount(table, relationOf("withCount", name, relation), "count"),
    );
  }

  /** Adds whether any row refers or is linked to this row, in one more query. */
  withExists<Name extends string, Other, Link = never>(
    name: Name,
    relation: Counted<Other, Link>,
  ): RowQuery<Row, Key, Flat<Result & Record<Name, boolean>>, Links> {
    return this.#attach(
      "withExists",
      name,
      (table) => attachCount(table, relationOf("withExists", name, relation), "exists"),
    );
  }

  /** Adds a value that a `sql` template computes, and reads it as `field` would be read. */
  withSql<Name extends string, Value>(
    name: Name,
    sql: SqlFragment,
    field: { readonly "~types": { value: Value } },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, Value>>, Links> {
    const selection = selectionOf(this);
    checkAdded(selection, "withSql", name);
    return this.#with(withComputed(selection, [sqlTerm(selection.table, { name, sql, field })]));
  }
}

limitArguments(RowQuery, "throw", {
  where: 3,
  whereAny: 1,
  whereNot: 1,
  everyRow: 0,
  limit: 1,
  offset: 1,
  forUpdate: 0,
  withOne: 2,
  withMany: 2,
  withCount: 2,
  withExists: 2,
  withSql: 3,
  alphabetical: 0,
});
