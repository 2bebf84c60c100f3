import type { Database } from "../connections/database.ts";
import { currentTarget, Scope } from "../connections/scope.ts";
import { TransactionError } from "../errors.ts";
import type { Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";
import { type ResultHints, resultHints, type Row } from "../values/rows.ts";

/** Writes a condition, and adds its values to `parameters` in the order it uses them. */
export type Condition = (engine: Engine, parameters: Parameter[]) => string;

/** Adds a property to each of a query's rows. */
export interface Attachment {
  /** The field of those rows that it reads. */
  needs: string;
  load(rows: Row[]): Promise<void>;
}

/** Everything that a chain of query methods has said. */
export interface Selection {
  table: TableInfo;
  conditions: readonly Condition[];
  attachments: readonly Attachment[];
  columns: readonly string[] | undefined;
  hints: ResultHints;
  orderBy: readonly string[];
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
    hints: table.hints,
    orderBy: table.orderBy,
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
    hints: change.hints ?? selection.hints,
    orderBy: change.orderBy ?? selection.orderBy,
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
      columns.map((name) => [name, selection.table.column(name)]),
    ),
  };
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
