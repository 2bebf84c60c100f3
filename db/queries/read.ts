import { currentTarget } from "../connections/scope.ts";
import { type Result, STREAM_BATCH } from "../drivers/driver.ts";
import { refuse } from "../values/check.ts";
import { resultHints, type Row } from "../values/rows.ts";
import { checkObject, equalities } from "./conditions.ts";
import { countRows } from "./aggregates.ts";
import {
  changed,
  fullOrder,
  isSliced,
  type Selection,
  selectSql,
  selectStatement,
  targetOf,
} from "./select.ts";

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

export function dropFields(
  rows: readonly Row[],
  names: readonly string[],
): void {
  for (const name of names) for (const row of rows) delete row[name];
}

async function attach(
  { attachments }: Selection,
  rows: Row[],
  added: string[],
): Promise<Row[]> {
  if (rows.length) {
    for (const attachment of attachments) await attachment.load(rows);
  }
  dropFields(rows, added);
  return rows;
}

const widened = (selection: Selection) =>
  including(selection, selection.attachments.map(({ needs }) => needs));

async function runWithRelated(selection: Selection): Promise<Result> {
  const [wide, added] = widened(selection);
  const target = targetOf(selection);
  const result = await target.run(selectStatement(wide, target.engine));
  await attach(selection, result.rows, added);
  return result;
}

function run(selection: Selection): Result | Promise<Result> {
  if (selection.attachments.length) return runWithRelated(selection);
  const target = targetOf(selection);
  return target.run(selectStatement(selection, target.engine));
}

export async function readAll(selection: Selection): Promise<Row[]> {
  const result = run(selection);
  return (result instanceof Promise ? await result : result).rows;
}

export async function readFirst(selection: Selection): Promise<Row | undefined> {
  const result = run(changed(selection, { limit: Math.min(selection.limit ?? 1, 1) }));
  return (result instanceof Promise ? await result : result).rows[0];
}

export async function readLast(selection: Selection): Promise<Row | undefined> {
  if (isSliced(selection)) {
    const count = await countRows(selection);
    return count
      ? readFirst({ ...selection, offset: (selection.offset ?? 0) + count - 1 })
      : undefined;
  }
  const orderBy = fullOrder(selection).map((term) =>
    term.startsWith("-") ? term.slice(1) : `-${term}`
  );
  return readFirst({ ...selection, orderBy });
}

export async function* streamRows(
  selection: Selection,
): AsyncGenerator<Row, void> {
  const target = targetOf(selection);
  const [wide, added] = widened(selection);
  for await (
    const rows of target.stream(
      selectStatement(wide, target.engine),
      STREAM_BATCH,
    )
  ) {
    for (const row of await attach(selection, rows, added)) yield row;
  }
}

const firstRow = ({ rows }: Result) => rows[0];

// Not `async`, whose bookkeeping shows beside a read that takes SQLite a few microseconds.
export function readByKey(selection: Selection, key: unknown): Promise<Row | undefined> {
  try {
    const result = isPlainLookup(selection, key)
      ? runLookup(selection, key)
      : run(withKey(selection, key));
    return result instanceof Promise ? result.then(firstRow) : Promise.resolve(firstRow(result));
  } catch (error) {
    return Promise.reject(error);
  }
}

/** Whether the key is an id that needs no conversion, and nothing else narrows the query. */
function isPlainLookup(selection: Selection, key: unknown): key is number {
  const { table, conditions, attachments, columns, locks } = selection;
  return table.hasIntegerKey && typeof key === "number" && key === (key | 0) &&
    !conditions.length && !attachments.length && !columns && !locks && !isSliced(selection);
}

function runLookup(selection: Selection, id: number): Result | Promise<Result> {
  const { table, hints } = selection;
  const target = currentTarget(table.database);
  const { engine } = target;
  const sql = table.lookupSql[engine] ??= selectSql(withKey(selection, id), engine, [], false);
  return target.run({ sql, parameters: [id], hints, reusable: true, single: true });
}

function withKey(selection: Selection, key: unknown): Selection {
  const { table, conditions } = selection;
  const given = table.key.length === 1 ? { [table.key[0]!]: key } : checkObject(table, key);
  const fields = Object.fromEntries(
    table.key.map((name) => [name, given[name]]),
  );
  for (const name of table.key) {
    if (fields[name] === null) refuse(name, "a key cannot be null");
  }
  return changed(selection, { conditions: [...conditions, ...equalities(table, fields)] });
}
