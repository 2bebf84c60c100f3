import type { Flat, Ordering } from "../models/types.ts";
import { describe, refuse } from "../values/check.ts";
import { aggregate, anyRow, countGroups, countRows } from "./aggregates.ts";
import { allOf, anyOf, equalities, fieldCondition, not } from "./conditions.ts";
import { readAll, readByKey, readFirst, readLast, streamRows, withColumns } from "./read.ts";
import { attachCount, attachMany, attachOne, attachThrough } from "./related.ts";
import { type Attachment, checkCount, type Condition, type Selection } from "./select.ts";
import { deleteRows, incrementRows, updateRows } from "./update.ts";

/**
 * Any query on rows of type `Row` that gives results of type `Result`.
 * @internal
 */
export interface QuerySource<Row, Result = unknown> {
  /** For the type checker only. */
  readonly "~types": { row: Row; result: Result };
}

/**
 * What `get` takes: the key's value, or an object for a key of several fields.
 * @internal
 */
export type KeyValue<Row, Key extends keyof Row, Each = Key> = Each extends keyof Row
  ? [Key] extends [Each] ? Row[Each] : Pick<Row, Key>
  : never;

/** One page of results. */
export interface RowPage<Result> {
  /** The rows on this page. */
  rows: Result[];
  /** The number of rows on all pages. */
  total: number;
}

/** A query on a model. Each method that narrows it gives a new query, so any of them can be kept. */
export class RowQuery<Row, Key extends keyof Row = never, Result = Row> {
  /** For the type checker only. */
  declare readonly "~types": { row: Row; result: Result };
  #selection: Selection;

  /** Queries come from `Model.query`. */
  constructor(selection: unknown) {
    this.#selection = selection as Selection;
  }

  static #of(query: unknown): Selection {
    if (query instanceof RowQuery) return query.#selection;
    throw new TypeError(
      `Cannot use ${describe(query)} as a query: expected one such as Model.query`,
    );
  }

  #with(change: Partial<Selection>): never {
    return new RowQuery({ ...this.#selection, ...change }) as never;
  }

  #filter(...conditions: Condition[]): never {
    return this.#with({
      conditions: [...this.#selection.conditions, ...conditions],
    });
  }

  #attach(name: string, attachment: Attachment): never {
    const { table, attachments } = this.#selection;
    if (table.find(name)) {
      throw new TypeError(
        `Cannot add "${name}" to "${table.name}": it is a field`,
      );
    }
    return this.#with({ attachments: [...attachments, attachment] });
  }

  /** Keeps rows whose fields equal these values. Null matches null, and `undefined` throws. */
  where(values: Partial<Row>): RowQuery<Row, Key, Result>;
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
    const { table } = this.#selection;
    if (typeof name !== "string") {
      return this.#filter(...equalities(table, name));
    }
    const subquery = value instanceof RowQuery ? value.#selection : undefined;
    return this.#filter(
      fieldCondition(table, { name, operator: operator!, value, subquery }),
    );
  }

  #conditionOf(filter: unknown): Condition {
    const { table } = this.#selection;
    if (!(filter instanceof RowQuery)) return allOf(equalities(table, filter));
    if (filter.#selection.table === table) {
      return allOf(filter.#selection.conditions);
    }
    throw new TypeError(
      `Cannot filter "${table.name}" by a query on "${filter.#selection.table.name}"`,
    );
  }

  /** Keeps rows that match at least one filter: an object of values, or a query on this model. */
  whereAny(
    filters: readonly (Partial<Row> | QuerySource<Row>)[],
  ): RowQuery<Row, Key, Result> {
    return this.#filter(
      anyOf(filters.map((filter) => this.#conditionOf(filter))),
    );
  }

  /** Keeps exactly the rows that the filter would not. */
  whereNot(
    filter: Partial<Row> | QuerySource<Row>,
  ): RowQuery<Row, Key, Result> {
    return this.#filter(not(this.#conditionOf(filter)));
  }

  /** Lets `update` and `delete`, which refuse to run without a filter, act on the whole table. */
  everyRow(): RowQuery<Row, Key, Result> {
    return this.#filter(allOf([]));
  }

  /** Replaces the order. "-name" is descending, null is least, and the key breaks ties. */
  orderBy(...terms: Ordering<keyof Row>[]): RowQuery<Row, Key, Result> {
    for (const term of terms) {
      this.#selection.table.column(String(term).replace(/^-/, ""));
    }
    return this.#with({ orderBy: terms.map(String) });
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
  ): RowQuery<Row, Key, Flat<Pick<Row, Name> & Omit<Result, keyof Row>>> {
    if (!names.length) refuse("select", "expected at least one field");
    return this.#with(withColumns(this.#selection, [...new Set(names)]));
  }

  /** Locks the rows it reads until the transaction ends. */
  forUpdate(): RowQuery<Row, Key, Result> {
    return this.#with({ locks: true });
  }

  /** Adds the row that the field `by` refers to, in one more query. Null if there is none. */
  withOne<Name extends string, By extends keyof Row & string, Related>(
    name: Name,
    { from, by }: { from: QuerySource<unknown, Related>; by: By },
  ): RowQuery<
    Row,
    Key,
    Flat<Result & Record<Name, Related | Extract<Row[By], null>>>
  > {
    return this.#attach(
      name,
      attachOne(this.#selection.table, { name, by, from: RowQuery.#of(from) }),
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
    { from, by, through, to }: {
      from: unknown;
      by: string;
      through?: unknown;
      to?: string;
    },
  ): unknown {
    const { table } = this.#selection;
    const relation = { name, by, from: RowQuery.#of(from) };
    if (!through) return this.#attach(name, attachMany(table, relation));
    return this.#attach(
      name,
      attachThrough(table, {
        ...relation,
        through: RowQuery.#of(through),
        to: to!,
      }),
    );
  }

  /** Adds the number of rows whose field `by` refers to this row, in one more query. */
  withCount<Name extends string, Other>(
    name: Name,
    { from, by }: { from: QuerySource<Other>; by: keyof Other & string },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, number>>> {
    return this.#attach(
      name,
      attachCount(
        this.#selection.table,
        { name, by, from: RowQuery.#of(from) },
        Number,
      ),
    );
  }

  /** Adds whether any row's field `by` refers to this row, in one more query. */
  withExists<Name extends string, Other>(
    name: Name,
    { from, by }: { from: QuerySource<Other>; by: keyof Other & string },
  ): RowQuery<Row, Key, Flat<Result & Record<Name, boolean>>> {
    return this.#attach(
      name,
      attachCount(
        this.#selection.table,
        { name, by, from: RowQuery.#of(from) },
        Boolean,
      ),
    );
  }

  /** Every row. */
  all(): Promise<Result[]> {
    return readAll(this.#selection) as Promise<Result[]>;
  }

  /** The first row in the order. */
  first(): Promise<Result | undefined> {
    return readFirst(this.#selection) as Promise<Result | undefined>;
  }

  /** The last row in the order. */
  last(): Promise<Result | undefined> {
    return readLast(this.#selection) as Promise<Result | undefined>;
  }

  /** The row with this primary key. */
  get(key: KeyValue<Row, Key>): Promise<Result | undefined> {
    return readByKey(this.#selection, key) as Promise<Result | undefined>;
  }

  /** Some of the rows, and the number of them all. */
  async page(
    { limit, offset = 0 }: { limit: number; offset?: number },
  ): Promise<RowPage<Result>> {
    const rows = await this.limit(limit).offset(offset).all();
    const isLast = rows.length < limit && (rows.length > 0 || offset === 0);
    const whole = { ...this.#selection, limit: undefined, offset: undefined };
    return {
      rows,
      total: isLast ? offset + rows.length : await countRows(whole),
    };
  }

  /** The rows one by one, holding only a batch of them in memory. */
  stream(): AsyncGenerator<Result, void> {
    return streamRows(this.#selection) as AsyncGenerator<Result, void>;
  }

  /** One field of every row. */
  async pluck<Name extends keyof Row & string>(
    name: Name,
  ): Promise<Row[Name][]> {
    const rows = await readAll(
      withColumns({ ...this.#selection, attachments: [] }, [name]),
    );
    return rows.map((row) => row[name] as Row[Name]);
  }

  /** The number of rows. */
  count(): Promise<number> {
    return countRows(this.#selection);
  }

  /** The number of rows for each value of a field. */
  countBy<Name extends keyof Row & string>(
    name: Name,
  ): Promise<Map<Row[Name], number>> {
    return countGroups(this.#selection, name) as Promise<
      Map<Row[Name], number>
    >;
  }

  /** Whether there is a row. */
  exists(): Promise<boolean> {
    return anyRow(this.#selection);
  }

  /** The sum of a field, exact for decimals. Null without rows. */
  sum<Name extends keyof Row & string>(name: Name): Promise<Row[Name] | null> {
    return aggregate(this.#selection, "sum", name) as Promise<Row[Name] | null>;
  }

  /** The least value of a field. Null without rows. */
  min<Name extends keyof Row & string>(name: Name): Promise<Row[Name] | null> {
    return aggregate(this.#selection, "min", name) as Promise<Row[Name] | null>;
  }

  /** The greatest value of a field. Null without rows. */
  max<Name extends keyof Row & string>(name: Name): Promise<Row[Name] | null> {
    return aggregate(this.#selection, "max", name) as Promise<Row[Name] | null>;
  }

  /** Sets fields in one statement, skipping `undefined`, and gives the number of rows matched. */
  update(values: Partial<Row>): Promise<number> {
    return updateRows(this.#selection, values);
  }

  /** Adds to numeric fields in one statement, and gives the number of rows matched. */
  increment(
    amounts: {
      [Name in keyof Row]?: Extract<Row[Name], number | bigint | string>;
    },
  ): Promise<number> {
    return incrementRows(this.#selection, amounts);
  }

  /** Deletes the rows, and gives their number. */
  delete(): Promise<number> {
    return deleteRows(this.#selection);
  }
}
