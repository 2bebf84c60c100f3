import { RowNotFoundError } from "../errors.ts";
import { checkOptions, limitArguments } from "../tables/arguments.ts";
import type { Flat, WrittenRow } from "../tables/row-types.ts";
import { checkCount, describe } from "../values/check.ts";
import { aggregate, anyRow, countGroups, countRows } from "./aggregates.ts";
import { type CursorPage, readCursorPage } from "./cursor-page.ts";
import { readGroups } from "./groups.ts";
import { updateWithLinks } from "./linked-writes.ts";
import type { AddedValues, Average, Figure, Figures, NoLinks, WithLinks } from "./path-types.ts";
import { readAll, readByKey, readFirst, readLast } from "./read.ts";
import { type Selection, withColumns } from "./selection.ts";
import { streamRows } from "./stream.ts";
import { deleteRows, incrementRows, updateRows } from "./update.ts";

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

/** Reads a query's private state. */
export let selectionOf: (query: unknown) => Selection;

/** The methods that run a query. */
export class RunnableQuery<Row, Key extends keyof Row, Result, Links = NoLinks> {
  /** For the type checker only. */
  declare readonly "~types": { row: Row; result: Result };
  #selection: Selection;

  static {
    selectionOf = (query) => {
      if (query instanceof RunnableQuery) return query.#selection;
      throw new TypeError(
        `Cannot use ${describe(query)} as a query: expected one such as Model.query`,
      );
    };
  }

  /** Queries come from `Model.query`. */
  constructor(selection: unknown) {
    this.#selection = selection as Selection;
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

  /**
   * The row with this primary key, or with no argument the first row. If there is none it throws a
   * `RowNotFoundError`, which is a 404.
   */
  async require(...key: [] | [key: KeyValue<Row, Key>]): Promise<Result> {
    // A key that is `undefined` must be refused, and not stand for the first row.
    const row = await (key.length === 0 ? this.first() : readByKey(this.#selection, key[0]));
    if (row) return row as Result;
    const state = key.length === 0 ? "none matches" : "none has that key";
    throw new RowNotFoundError(`Cannot find the row of "${this.#selection.table.name}": ${state}`);
  }

  /** The rows beside a cursor of an earlier page, or the first rows. A bad cursor is a 400. */
  async cursorPage(
    options: { limit: number; cursor?: string | null },
  ): Promise<CursorPage<Result>> {
    // A request's whole query may come here. Without a cursor, another name may be meant as one.
    if (!Object.hasOwn(options ?? {}, "cursor")) {
      checkOptions("cursorPage", options, ["limit", "cursor"]);
    }
    return await readCursorPage(this.#selection, options) as CursorPage<Result>;
  }

  /** Some of the rows, and the number of them all. */
  async page(
    options: { limit: number; offset?: number },
  ): Promise<RowPage<Result>> {
    // A request's whole query may come here. Without an offset, another name may be meant as one.
    if (!Object.hasOwn(options ?? {}, "offset")) checkOptions("page", options, ["limit", "offset"]);
    const { limit, offset = 0 } = options;
    const slice = { limit: checkCount("limit", limit), offset: checkCount("offset", offset) };
    const rows = await readAll({ ...this.#selection, ...slice }) as Result[];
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

  /** The number of rows, or of those in which a field is not null. */
  count(name?: keyof Row & string): Promise<number> {
    return countRows(this.#selection, name);
  }

  /** The number of rows for each value of a field. */
  countBy<Name extends keyof Row & string>(
    name: Name,
  ): Promise<Map<Row[Name], number>> {
    return countGroups(this.#selection, name) as Promise<
      Map<Row[Name], number>
    >;
  }

  /** Whether there is a row, or one in which a field is not null. */
  exists(name?: keyof Row & string): Promise<boolean> {
    return anyRow(this.#selection, name);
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

  /** The average of a field: a number, or a string for decimals. Null without rows. */
  async avg<Name extends keyof Row & string>(name: Name): Promise<Average<Row[Name]> | null> {
    return (await readGroups(this.#selection, [], { mean: { avg: name } }))[0]!.mean as never;
  }

  /** Several figures in one query, each given as in `{ total: { sum: "price" } }`. */
  async aggregate<const Wanted extends Record<string, Figure<Row & AddedValues<Row, Result>>>>(
    figures: Wanted,
  ): Promise<Flat<Figures<Row & AddedValues<Row, Result>, Wanted, null>>> {
    return (await readGroups(this.#selection, [], figures))[0] as never;
  }

  /** The figures of each group of rows that agree in these fields, in the order of the groups. */
  groupBy<
    const By extends keyof (Row & AddedValues<Row, Result>) & string,
    const Wanted extends Record<string, Figure<Row & AddedValues<Row, Result>>>,
  >(
    names: readonly [By, ...By[]],
    figures: Wanted,
  ): Promise<
    Flat<
      & Pick<Row & AddedValues<Row, Result>, By>
      & Figures<Row & AddedValues<Row, Result>, Wanted, never>
    >[]
  > {
    return readGroups(this.#selection, names, figures) as never;
  }

  /** Sets fields in one statement, skipping `undefined`, and gives the number of rows matched. */
  update(values: WithLinks<Partial<WrittenRow<Row>>, Links>): Promise<number> {
    return (this.#selection.table.links ? updateWithLinks : updateRows)(this.#selection, values);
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

limitArguments(RunnableQuery, "throw", { stream: 0 });
limitArguments(RunnableQuery, "reject", {
  all: 0,
  first: 0,
  last: 0,
  get: 1,
  require: 1,
  cursorPage: 1,
  page: 1,
  pluck: 1,
  count: 1,
  countBy: 1,
  exists: 1,
  sum: 1,
  min: 1,
  max: 1,
  avg: 1,
  aggregate: 1,
  groupBy: 2,
  update: 1,
  increment: 1,
  delete: 0,
});
