import { currentTarget } from "../connections/scope.ts";
import type { Result } from "../drivers/driver.ts";
import { checkObject } from "../tables/arguments.ts";
import { refuse } from "../values/check.ts";
import type { Row } from "../values/rows.ts";
import { countRows } from "./aggregates.ts";
import { equalities } from "./conditions.ts";
import { fullOrder, reversed, selectSql, selectStatement } from "./select.ts";
import { changed, including, isSliced, type Selection, targetOf } from "./selection.ts";

export function dropFields(
  rows: readonly Row[],
  names: readonly string[],
): void {
  for (const name of names) for (const row of rows) delete row[name];
}

export async function attach(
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

export const widened = (selection: Selection): [Selection, string[]] =>
  including(selection, selection.attachments.map(({ join }) => join.own.name));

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
  if (isSliced(selection) || !selection.table.key.length) {
    const count = await countRows(selection);
    return count
      ? readFirst({ ...selection, offset: (selection.offset ?? 0) + count - 1 })
      : undefined;
  }
  return readFirst({ ...selection, orderBy: reversed(fullOrder(selection)) });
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
  const { table, conditions, attachments, columns, computed, locks } = selection;
  return table.hasIntegerKey && typeof key === "number" && key === (key | 0) &&
    !conditions.length && !attachments.length && !columns && !computed.length && !locks &&
    !isSliced(selection);
}

function runLookup(selection: Selection, id: number): Result | Promise<Result> {
  const { table, hints } = selection;
  const target = currentTarget(table.database);
  const { engine } = target;
  // Written for the largest id, so that it serves for all.
  const sql = table.lookupSql[engine] ??= selectSql(
    withKey(selection, 2 ** 31 - 1),
    engine,
    [],
    false,
  );
  return target.run({ sql, parameters: [id], hints, reusable: true, single: true });
}

function withKey(selection: Selection, key: unknown): Selection {
  const { table, conditions } = selection;
  if (!table.key.length) throw new TypeError(`Cannot get a row of "${table.name}": it has no key`);
  const given = table.key.length === 1 ? { [table.key[0]!]: key } : checkObject(table, key);
  const fields = Object.fromEntries(
    table.key.map((name) => [name, given[name]]),
  );
  for (const name of table.key) {
    if (fields[name] === null) refuse(name, "a key cannot be null");
  }
  return changed(selection, { conditions: [...conditions, ...equalities(table, fields)] });
}
