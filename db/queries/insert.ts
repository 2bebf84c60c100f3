import { currentTarget } from "../connections/scope.ts";
import { engineSql } from "../schema/literals.ts";
import { quoteName } from "../schema/names.ts";
import { checkObject } from "../tables/arguments.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { encodeStored } from "../values/encode.ts";
import { resultHints, type Row } from "../values/rows.ts";
import { atomically, isInTransaction } from "./atomically.ts";
import { onField } from "./conditions.ts";
import { InsertBatch, returningSql } from "./insert-batch.ts";
import { readFirst } from "./read.ts";
import { type Selection, wholeTable } from "./selection.ts";
import { runWithOwnKeys } from "./sequence.ts";

/** Fixes the values that defaults would give `names`, so that the row can be found again. */
export function withDefaults(table: TableInfo, row: Row, names: readonly string[]): Row {
  const missing = names.filter((name) => row[name] === undefined && table.hasDefault(name));
  if (!missing.length) return row;
  return { ...row, ...Object.fromEntries(missing.map((name) => [name, table.defaultFor(name)])) };
}

export function pick(row: Row, names: readonly string[]): Row {
  return Object.fromEntries(names.map((name) => [name, row[name]]));
}

/** On MySQL, the rows that a unique index would take for duplicates of these written values. */
export function storedAlike(table: TableInfo, values: Row): Selection {
  const conditions = Object.entries(values).map(([name, value]) =>
    onField(table, table.column(name), ({ field, left, bind }) => {
      const equal = `${left} <=> ${bind(encodeStored("mysql", field, value))}`;
      // The other engines do not overwrite "a" for "a ". A type of the user's may drop the spaces.
      if (typeof value !== "string" || field.native?.mysql || !/^(string|text)$/.test(field.kind)) {
        return equal;
      }
      let end = value.length;
      while (value[end - 1] === " ") end--;
      return `(${equal} and char_length(${left}) - char_length(rtrim(${left})) = ${
        bind(value.length - end)
      })`;
    })
  );
  return { ...wholeTable(table), conditions };
}

/** Has MySQL compute the defaults of `names` ahead, so that the row can be found by them. */
async function withComputedDefaults(
  table: TableInfo,
  row: Row,
  names: readonly string[],
): Promise<Row> {
  const fields = names.map((name) => table.column(name))
    .filter(({ name, defaultSql }) => defaultSql && row[name] === undefined);
  if (!fields.length) return row;
  const results = fields.map((field) =>
    `(${engineSql("mysql", field, field.defaultSql!)}) as ${quoteName("mysql", field.name)}`
  );
  const hints = resultHints(fields.map((field) => [field.name, field]));
  const statement = { sql: `select ${results.join(", ")}`, parameters: [], hints };
  return { ...row, ...(await currentTarget(table.database).run(statement)).rows[0] };
}

/** What is known of a row that cannot be read back. */
function asWritten(table: TableInfo, row: Row): Row {
  return Object.fromEntries(table.fields.map(({ name }) => [name, row[name] ?? null]));
}

/** The fields by which MySQL can find a row: its key, or else all that it compares exactly. */
function findingNames(table: TableInfo): readonly string[] {
  if (table.key.length) return table.key;
  const isExact = (field: TableField) =>
    !field.generated && !["json", "float", "other"].includes(field.kind);
  return table.fields.filter(isExact).map(({ name }) => name);
}

// MySQL 8 has no RETURNING.
async function insertThenRead(table: TableInfo, given: Row): Promise<Row> {
  const names = findingNames(table);
  let row = table.isComputed ? await withComputedDefaults(table, given, names) : given;
  row = withDefaults(table, row, table.fields.map(({ name }) => name));
  const batch = new InsertBatch(table, "mysql", row).add(row);
  const { insertId } = await currentTarget(table.database).run(batch.statement());
  const auto = batch.hasOwnKeys ? undefined : table.autoColumn;
  if (auto) row = { ...row, [auto.name]: (auto.kind === "bigint" ? BigInt : Number)(insertId!) };
  try {
    const known = pick(row, names.filter((name) => row[name] !== undefined));
    // Someone may have deleted it already.
    return await readFirst(storedAlike(table, known)) ?? asWritten(table, row);
  } catch (error) {
    // Outside a transaction the row is stored, and an error would say that it is not.
    if (isInTransaction(table)) throw error;
    return asWritten(table, row);
  }
}

async function insertReturning(table: TableInfo, row: Row): Promise<Row> {
  const target = currentTarget(table.database);
  const batch = new InsertBatch(table, target.engine, row).add(row);
  const statement = batch.statement(returningSql(table, target.engine));
  const { rows } =
    await (batch.hasOwnKeys ? runWithOwnKeys(table, statement) : target.run(statement));
  // A trigger may send the row to another table.
  return rows[0] ?? asWritten(table, row);
}

export async function insertRow(table: TableInfo, values: unknown): Promise<Row> {
  const row = checkObject(table, values);
  const { engine } = currentTarget(table.database);
  if (engine !== "mysql") return await insertReturning(table, row);
  if (!table.isComputed || isInTransaction(table)) return await insertThenRead(table, row);
  // What the database computes can only be read, so a failure to read it undoes the insert.
  return await atomically(table, () => insertThenRead(table, row));
}
