import type { Expression } from "kysely";
import type { Ordering } from "../definitions/types.ts";
import { limitArguments, surplus } from "../tables/arguments.ts";
import type { Flat, Unqualified } from "../tables/row-types.ts";
import { checkCount, describe, refuse } from "../values/check.ts";
import { allOf, anyOf, fieldCondition, not } from "./conditions.ts";
import { attachCount, attachMany, attachOne, attachThrough } from "./related.ts";
import { conditionsOf, relationOf } from "./query-arguments.ts";
import { RunnableQuery, selectionOf } from "./runnable-query.ts";
import {
  type Attachment,
  changed,
  type Condition,
  type Selection,
  withColumns,
} from "./selection.ts";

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
export type Filter<Row> = Partial<Row> | QuerySource<Row> | Expression<unknown>;

/** A query on a model. Each method that narrows it gives a new query, so any of them can be kept. */
export class RowQuery<Row, Key extends keyof Row = never, Result = Row>
  extends RunnableQuery<Row, Key, Result> {
  #with(change: Partial<Selection>): never {
    return new RowQuery(changed(selectionOf(this), change)) as never;
  }

  #filter(added: readonly Condition[]): never {
    const { conditions } = selectionOf(this);
    return this.#with({ conditions: conditions.length ? [...conditions, ...added] : added });
  }

  #attach(name: string, attachment: Attachment): never {
    const { table, attachments } = selectionOf(this);
    if (table.find(name)) {
      throw new TypeError(
        `Cannot add "${name}" to "${table.name}": it is a field`,
      );
    }
    return this.#with({ attachments: [...attachments, attachment] });
  }

  /**
   * Keeps rows whose fields equal these values: null matches null, and `undefined` throws. Also
   * takes a query on this model, or a condition in a `sql` template.
   */
  where(filter: Filter<Row>): RowQuery<Row, Key, Result>;
  /** Keeps rows whose field compares so with the value, or matches the text. */
  where<Name extends keyof Row & string>(
    name: Name,
    operator:
      | "="
      | "!="
      | "<"
      | "<="
      | ">"
      | ">="
      | "contains"
      | "icontains"
      | "startsWith"
      | "endsWith",
    value: Row[Name],
  ): RowQuery<Row, Key, Result>;
  /** Keeps rows whose field is, or is not, in a list or a query that selects one field. */
  where<Name extends keyof Row & string>(
    name: Name,
    operator: "in" | "not in",
    values:
      | readonly Row[Name][]
      | QuerySource<unknown, Record<string, Row[Name] | null>>,
  ): RowQuery<Row, Key, Result>;
  where(name: unknown, operator?: string, value?: unknown): unknown {
    const { table } = selectionOf(this);
    if (typeof name !== "string") {
      const error = operator !== undefined && surplus("where", [name, operator, value], 1);
      if (error) throw error;
      return this.#filter(conditionsOf(table, name));
    }
    const subquery = value instanceof RowQuery ? selectionOf(value) : undefined;
    return this.#filter(
      [fieldCondition(table, { name, operator: operator!, value, subquery })],
    );
  }

  /** Keeps rows that match at least one of the filters. */
  whereAny(
    filters: readonly Filter<Row>[],
  ): RowQuery<Row, Key, Result> {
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
  ): RowQuery<Row, Key, Result> {
    return this.#filter([not(allOf(conditionsOf(selectionOf(this).table, filter)))]);
  }

  /** Lets `update` and `delete`, which refuse to run without a filter, act on the whole table. */
  everyRow(): RowQuery<Row, Key, Result> {
    return this.#filter([allOf([])]);
  }

  /** Replaces the order. "-name" is descending, null is least, and the key breaks ties. */
  orderBy(...terms: Ordering<keyof Row>[]): RowQuery<Row, Key, Result> {
    const { table } = selectionOf(this);
    const orderBy = terms.map((term) => String(term));
    for (const term of orderBy) table.column(term.startsWith("-") ? term.slice(1) : term);
    return this.#with({ orderBy });
  }

  /** Gives at most `count` rows. */
  limit(count: number): RowQuery<Row, Key, Result> {
    return this.#with({ limit: checkCount("limit", count) });
  }

  /** Skips the first `count` rows. */
  offset(count: number): RowQuery<Row, Key, Result> {
    return this.#with({ offset: checkCount("offset", count) });
  }

  /** Reads only these fields. */
  select<Name extends keyof Row & string>(
    ...names: [Name, ...Name[]]
  ): RowQuery<Row, Key, Flat<Pick<Row, Name> & Omit<Result, keyof Row>>>;
  /** Reads only the fields in the list, which may be given as in `Model.c`. */
  select<const Name extends keyof Row & string | `${string}.${keyof Row & string}`>(
    names: readonly Name[],
  ): RowQuery<Row, Key, Flat<Pick<Row, Unqualified<Name> & keyof Row> & Omit<Result, keyof Row>>>;
  select(...given: (string | readonly string[])[]): unknown {
    const selection = selectionOf(this);
    const names = given.flat().map((name) => selection.table.unqualified(name));
    if (!names.length) refuse("select", "expected at least one field");
    return this.#with(withColumns(selection, [...new Set(names)]));
  }

  /** Locks the rows it reads until the transaction ends. */
  forUpdate(): RowQuery<Row, Key, Result> {
    return this.#with({ locks: true });
  }

  /** Adds the row that the field `by` refers to, in one more query. Null if there is none. */
  withOne<Name extends string, By extends keyof Row & string, Related>(
    name: Name,
    relation: { from: QuerySource<unknown, Related>; by: By },
  ): RowQuery<
    Row,
    Key,
    Flat<Result & Record<Name, Related | Extract<Row[By], null>>>
  > {
    return this.#attach(
      name,
      attachOne(selectionOf(this).table, relationOf("withOne", name, relation)),
    );
  }

  /** Adds the rows whose field `by` refers to this row, in one more query. */
  withMany<Name extends string, Other, Related>(
    name: Name,
    relation: { from: QuerySource<Other, Related>; by: keyof Other & string },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, Related[]>>>;
  /** Adds the rows linked by a table whose `by` refers to this row and `to` to them, in two. */
  withMany<Name extends string, Link, Related>(
    name: Name,
    relation: {
      from: QuerySource<unknown, Related>;
      through: QuerySource<Link>;
      by: keyof Link & string;
      to: keyof Link & string;
    },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, Related[]>>>;
  withMany(
    name: string,
    given: {
      from: unknown;
      by: string;
      through?: unknown;
      to?: string;
    },
  ): unknown {
    const { table } = selectionOf(this);
    const relation = relationOf("withMany", name, given, ["through", "to"]);
    const { through, to } = given;
    if (through === undefined && to === undefined) {
      return this.#attach(name, attachMany(table, relation));
    }
    return this.#attach(
      name,
      attachThrough(table, {
        ...relation,
        through: selectionOf(through),
        to: to!,
      }),
    );
  }

  /** Adds the number of rows whose field `by` refers to this row, in one more query. */
  withCount<Name extends string, Other>(
    name: Name,
    relation: { from: QuerySource<Other>; by: keyof Other & string },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, number>>> {
    return this.#attach(
      name,
      attachCount(
        selectionOf(this).table,
        relationOf("withCount", name, relation),
        Number,
      ),
    );
  }

  /** Adds whether any row's field `by` refers to this row, in one more query. */
  withExists<Name extends string, Other>(
    name: Name,
    relation: { from: QuerySource<Other>; by: keyof Other & string },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, boolean>>> {
    return this.#attach(
      name,
      attachCount(
        selectionOf(this).table,
        relationOf("withExists", name, relation),
        Boolean,
      ),
    );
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
});
