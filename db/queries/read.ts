import { currentTarget, Scope } from "../connections/scope.ts";
import { STREAM_BATCH } from "../drivers/driver.ts";
import { TransactionError } from "../errors.ts";
import { refuse } from "../values/check.ts";
import { resultHints, type Row } from "../values/rows.ts";
import { checkObject, equalities } from "./conditions.ts";
import { countRows } from "./aggregates.ts";
import {
  cachedSql,
  fullOrder,
  isSliced,
  type Selection,
  selectSql,
  selectStatement,
  wholeTable,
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

function targetOf({ table, locks }: Selection) {
  const target = currentTarget(table.database);
  if (locks && !(target instanceof Scope && target.depth > 0)) {
    throw new TransactionError(
      `Cannot lock rows of "${table.name}": no transaction is open`,
    );
  }
  return target;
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

export async function readAll(selection: Selection): Promise<Row[]> {
  const target = targetOf(selection);
  if (!selection.attachments.length) {
    const result = target.run(selectStatement(selection, target.engine));
    return (result instanceof Promise ? await result : result).rows;
  }
  const [wide, added] = widened(selection);
  return attach(
    selection,
    (await target.run(selectStatement(wide, target.engine))).rows,
    added,
  );
}

export async function readFirst(
  selection: Selection,
): Promise<Row | undefined> {
  return (await readAll({
    ...selection,
    limit: Math.min(selection.limit ?? 1, 1),
  }))[0];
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

export async function readByKey(
  selection: Selection,
  key: unknown,
): Promise<Row | undefined> {
  const { table } = selection;
  const target = currentTarget(table.database);
  const { engine } = target;
  const column = table.column(table.key[0]!);
  const isPlainId = table.key.length === 1 && column.kind === "integer" &&
    typeof key === "number" && key === (key | 0);
  if (isPlainId && selection === wholeTable(table)) {
    const sql = cachedSql(
      table,
      engine,
      "get",
      () => selectSql(withKey(selection, key), engine, [], false),
    );
    const result = target.run({
      sql,
      parameters: [key],
      hints: table.hints,
      reusable: true,
    });
    return (result instanceof Promise ? await result : result).rows[0];
  }
  return (await readAll(withKey(selection, key)))[0];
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
  return {
    ...selection,
    conditions: [...conditions, ...equalities(table, fields)],
  };
}
