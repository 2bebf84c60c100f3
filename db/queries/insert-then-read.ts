import { currentTarget } from "../connections/scope.ts";
import { engineSql } from "../schema/literals.ts";
import { quoteName } from "../schema/names.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { encodeStored } from "../values/encode.ts";
import { resultHints, type Row } from "../values/rows.ts";
import { isInTransaction } from "./atomically.ts";
import { onField } from "./conditions.ts";
import { InsertBatch } from "./insert-batch.ts";
import { readFirst } from "./read.ts";
import { type Selection, wholeTable } from "./selection.ts";
import { isCounted, lastDrawn, runWithOwnKeys } from "./sequence.ts";

// Inserts a row where there is no RETURNING: on MySQL 8, and in a PostgreSQL table that sends its
// rows on to others.

/** Fixes the values that defaults would give `names`, so that the row can be found again. */
export function withDefaults(table: TableInfo, row: Row, names: readonly string[]): Row {
  const missing = names.filter((name) => row[name] === undefined && table.hasDefault(name));
  if (!missing.length) return row;
  return { ...row, ...Object.fromEntries(missing.map((name) => [name, table.defaultFor(name)])) };
}

export function pick(row: Row, names: readonly string[]): Row {
  return Object.fromEntries(names.map((name) => [name, row[name]]));
}

/** The rows that a unique index would take for duplicates of these written values. */
export function storedAlike(table: TableInfo, values: Row): Selection {
  const conditions = Object.entries(values).map(([name, value]) =>
    onField(table, table.column(name), ({ engine, field, left, bind }) => {
      if (value === null) return `${left} is null`;
      const equal = `${left} = ${bind(encodeStored(engine, field, value))}`;
      if (engine !== "mysql") return equal;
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

/** Has the database compute the defaults of `names` ahead, so that the row can be found by them. */
async function withComputedDefaults(
  table: TableInfo,
  row: Row,
  names: readonly string[],
): Promise<Row> {
  const target = currentTarget(table.database);
  const { engine } = target;
  const fields = names.map((name) => table.column(name))
    .filter((field) =>
      field.defaultSql && row[field.name] === undefined && !isCounted(engine, field)
    );
  if (!fields.length) return row;
  const results = fields.map((field) =>
    `(${engineSql(engine, field, field.defaultSql!)}) as ${quoteName(engine, field.name)}`
  );
  const hints = resultHints(fields.map((field) => [field.name, field]));
  const statement = { sql: `select ${results.join(", ")}`, parameters: [], hints };
  return { ...row, ...(await target.run(statement)).rows[0] };
}

/** What is known of a row that cannot be read back. */
export function asWritten(table: TableInfo, row: Row): Row {
  return Object.fromEntries(table.fields.map(({ name }) => [name, row[name] ?? null]));
}

/** The fields by which a row can be found: its key, or else all that compare exactly. */
function findingNames(table: TableInfo): readonly string[] {
  if (table.key.length) return table.key;
  const isExact = (field: TableField) =>
    !field.generated && !["json", "float", "other"].includes(field.kind);
  return table.fields.filter(isExact).map(({ name }) => name);
}

export async function insertThenRead(table: TableInfo, given: Row): Promise<Row> {
  const names = findingNames(table);
  let row = table.isComputed ? await withComputedDefaults(table, given, names) : given;
  row = withDefaults(table, row, table.fields.map(({ name }) => name));
  const target = currentTarget(table.database);
  const { engine } = target;
  const batch = new InsertBatch(table, engine, row).add(row);
  const statement = batch.statement();
  const { insertId } =
    await (batch.hasOwnKeys ? runWithOwnKeys(table, statement) : target.run(statement));
  const counted = table.fields.find((field) =>
    row[field.name] === undefined && isCounted(engine, field)
  );
  if (counted) {
    const number = engine === "mysql"
      ? insertId
      : (await target.run(lastDrawn(table, counted))).rows[0]!.n;
    row = {
      ...row,
      [counted.name]: (counted.kind === "bigint" ? BigInt : Number)(number as string),
    };
  }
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
