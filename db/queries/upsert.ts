import { placeholder } from "../connections/raw.ts";
import { currentTarget } from "../connections/scope.ts";
import { quoteName, quoteNames, withIdentifiers } from "../schema/names.ts";
import { type IndexSchema, uniqueKeys } from "../schema/table.ts";
import { checkObject, checkOptions } from "../tables/arguments.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { describe, refuse } from "../values/check.ts";
import { encodeStored } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";
import { anyRow } from "./aggregates.ts";
import { atomically } from "./atomically.ts";
import { InsertBatch, returningSql, skipDuplicatesSql } from "./insert-batch.ts";
import { pick, storedAlike, withDefaults } from "./insert-then-read.ts";
import { insertRow } from "./insert.ts";
import { readFirst } from "./read.ts";
import { columnSql } from "./select.ts";
import { runWithOwnKeys } from "./sequence.ts";
import { touches, updateRows } from "./update.ts";

interface Upsert {
  row: Row;
  /** What finds the existing row. */
  index: IndexSchema;
  /** The fields to overwrite in it. */
  update: string[];
}

function fail(table: TableInfo, problem: string): never {
  throw new TypeError(`Cannot upsert into "${table.name}": ${problem}`);
}

function uniqueIndexOn(table: TableInfo, on: readonly string[]): IndexSchema {
  const partial = table.schema.indexes.filter(({ unique, where }) => unique && where);
  const index = [...uniqueKeys(table.schema), ...partial].find(({ columns }) =>
    columns.length > 0 && columns.length === on.length &&
    table.namesOf(columns).every((name) => on.includes(name))
  );
  return index ?? fail(table, `"${on}" is not a key or unique constraint`);
}

// ON DUPLICATE KEY fires for any unique constraint, and could overwrite a row that `on` does not
// match. So it only takes the lock here, and a plain update follows.
async function insertThenUpdate(table: TableInfo, { row, index, update }: Upsert): Promise<Row> {
  const match = storedAlike(table, pick(row, table.namesOf(index.columns)));
  const insert = new InsertBatch(table, "mysql", row).add(row).statement(
    skipDuplicatesSql(table, "mysql"),
  );
  return await atomically(table, async () => {
    const touched = table.touched.length && await anyRow(match) ? table.touched : [];
    await currentTarget(table.database).run(insert);
    const locked = { ...match, locks: true };
    if (update.length) await updateRows(locked, pick(row, update), touched);
    // No match means a conflict on another constraint, which the insert then reports.
    return await readFirst(locked) ?? await insertRow(table, row);
  });
}

async function insertOnConflict(table: TableInfo, { row, index, update }: Upsert): Promise<Row> {
  const target = currentTarget(table.database);
  const { engine } = target;
  const column = (name: string) => quoteName(engine, table.column(name).columnName);
  const batch = new InsertBatch(table, engine, row).add(row);
  const insert = batch.statement();
  const parameters = [...insert.parameters];
  const assignments = update.map((name) => `${column(name)} = excluded.${column(name)}`);
  for (
    const [name, now] of Object.entries(
      update.length ? touches(table.touched, pick(row, update)) : {},
    )
  ) {
    const value = encodeStored(engine, table.column(name), now);
    assignments.push(`${column(name)} = ${placeholder(engine, parameters, value)}`);
  }
  if (!update.length) {
    // With nothing to change, an assignment to itself still makes RETURNING give the row.
    const [name] = table.namesOf(index.columns);
    assignments.push(`${column(name!)} = ${columnSql(table, engine, name!)}`);
  }
  const covered = index.where ? ` where ${withIdentifiers(engine, index.where)}` : "";
  const sql = `${insert.sql} on conflict (${quoteNames(engine, index.columns)})${covered} ` +
    `do update set ${assignments.join(", ")}${returningSql(table, engine)}`;
  const statement = { ...insert, sql, parameters };
  const { rows } =
    await (batch.hasOwnKeys ? runWithOwnKeys(table, statement) : target.run(statement));
  return rows[0]!;
}

export async function upsertRow(
  table: TableInfo,
  values: unknown,
  options: { on?: string | readonly string[]; update?: readonly string[] },
): Promise<Row> {
  const given = checkObject(table, values);
  checkOptions("upsert", options, ["on", "update"]);
  if (options.update !== undefined && !Array.isArray(options.update)) {
    fail(table, `expected an array of names for "update", got ${describe(options.update)}`);
  }
  const on = [options.on ?? table.key].flat();
  const index = uniqueIndexOn(table, on);
  const update = options.update?.map((name) => table.writable(name).name)
    .filter((name) => given[name] !== undefined || table.hasDefault(name)) ??
    Object.keys(given)
      .filter((name) =>
        given[name] !== undefined && !on.includes(name) && !table.key.includes(name)
      );
  const row = withDefaults(table, given, [...on, ...update]);
  for (const name of on) {
    if ((row[name] ?? null) === null) {
      refuse(name, "an upsert finds the row by it, and it is missing");
    }
  }
  const isMysql = currentTarget(table.database).engine === "mysql";
  return await (isMysql ? insertThenUpdate : insertOnConflict)(table, { row, index, update });
}
