import type { Database } from "../connections/database.ts";
import { currentTarget, Scope } from "../connections/scope.ts";
import { TransactionError } from "../errors.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";
import { type ResultHints, resultHints, type Row } from "../values/rows.ts";

/** Writes a condition, and adds its values to `parameters` in the order it uses them. */
export type Condition = (engine: Engine, parameters: Parameter[]) => string;

/** A value that each row has: a column, or what `write` computes. */
export interface Term extends TableField {
  write?: Condition;
}

export interface Sort {
  term: Term;
  isDescending: boolean;
  /** Missing until the whole query is known. */
  isAlphabetical?: boolean;
}

/** Leads from a row to the rows of `from` whose field `other` equals its field `own`. */
export interface Join {
  own: TableField;
  from: Selection;
  other: TableField;
  /** The one of the two that is referred to, if a foreign key ties them. */
  key: TableField | undefined;
  /** Where `from` is a link table: the step from there. */
  onward?: Join;
}

/** Adds a property to each of a query's rows. */
export interface Attachment {
  name: string;
  gives: "one" | "many" | "count" | "exists";
  join: Join;
  load(rows: Row[]): Promise<void>;
}

/** Everything that a chain of query methods has said. */
export interface Selection {
  table: TableInfo;
  conditions: readonly Condition[];
  attachments: readonly Attachment[];
  columns: readonly string[] | undefined;
  /** What is selected after the columns. */
  computed: readonly Term[];
  hints: ResultHints;
  /** Text names a field, with "-" before it for descending. */
  orderBy: readonly (string | Sort)[];
  isAlphabetical: boolean;
  limit: number | undefined;
  offset: number | undefined;
  locks: boolean;
}

/** The selection that a model's queries start from. */
export function wholeTable(table: TableInfo): Selection {
  return {
    table,
    conditions: [],
    attachments: [],
    columns: undefined,
    computed: [],
    hints: table.hints,
    orderBy: table.orderBy,
    isAlphabetical: false,
    limit: undefined,
    offset: undefined,
    locks: false,
  };
}

/** Written out because every query method comes here, and spreading is several times slower. */
export function changed(selection: Selection, change: Partial<Selection>): Selection {
  return {
    table: selection.table,
    conditions: change.conditions ?? selection.conditions,
    attachments: change.attachments ?? selection.attachments,
    columns: change.columns ?? selection.columns,
    computed: change.computed ?? selection.computed,
    hints: change.hints ?? selection.hints,
    orderBy: change.orderBy ?? selection.orderBy,
    isAlphabetical: change.isAlphabetical ?? selection.isAlphabetical,
    limit: change.limit ?? selection.limit,
    offset: change.offset ?? selection.offset,
    locks: change.locks ?? selection.locks,
  };
}

/** Where the selection is read. A lock outside a transaction would end at once. */
export function targetOf({ table, locks }: Selection): Scope | Database {
  const target = currentTarget(table.database);
  if (locks && !(target instanceof Scope && target.depth > 0)) {
    throw new TransactionError(
      `Cannot lock rows of "${table.name}": no transaction is open`,
    );
  }
  return target;
}

export function isSliced({ limit, offset }: Selection): boolean {
  return limit !== undefined || offset !== undefined;
}

export function withColumns(
  selection: Selection,
  columns: readonly string[],
): Selection {
  return {
    ...selection,
    columns,
    hints: resultHints(
      [...columns.map((name) => selection.table.column(name)), ...selection.computed]
        .map((term) => [term.name, term]),
    ),
  };
}

export function withComputed(selection: Selection, terms: readonly Term[]): Selection {
  return changed(selection, {
    computed: [...selection.computed, ...terms],
    hints: resultHints([
      ...selection.hints.types,
      ...terms.map((term) => [term.name, term] as const),
    ]),
  });
}

export function narrowed(selection: Selection, conditions: readonly Condition[]): Selection {
  return changed(selection, { conditions: [...selection.conditions, ...conditions] });
}

/** Also selects `names`, and tells which of them the caller did not ask for. */
export function including(
  selection: Selection,
  names: readonly string[],
): [Selection, string[]] {
  const { columns } = selection;
  const added = columns ? [...new Set(names)].filter((name) => !columns.includes(name)) : [];
  return [
    added.length ? withColumns(selection, [...columns!, ...added]) : selection,
    added,
  ];
}
