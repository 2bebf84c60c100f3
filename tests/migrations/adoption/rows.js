// Reads and writes the rows of any models, knowing only their metadata.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";

const fieldOf = (column) => column.field ?? column.name;

const fieldsOf = ({ columns }, names) =>
  names.map((name) => fieldOf(columns.find((column) => column.name === name)));

const pick = (row, fields) => Object.fromEntries(fields.map((field) => [field, row[field]]));

async function about(subject, work) {
  try {
    return await work();
  } catch (error) {
    error.message = `${subject}: ${error.message}`;
    throw error;
  }
}

const spread = (rows) =>
  [...new Set([rows[0], rows[rows.length >> 1], rows.at(-1)])].filter(Boolean);

/** Reads every row, and finds some again by each of their values. Gives the number of rows. */
export async function readEverything(project, models) {
  const mark = project.engine === "mysql" ? "`" : '"';
  const quoted = (name) => mark + name.replaceAll(mark, mark + mark) + mark;
  let total = 0;
  for (const { name, query, metadata, tableName } of models) {
    const table = tableName.split(".").map(quoted).join(".");
    const rows = await about(name, () => query.all());
    const [{ n }] = await project.sql(`select count(*) as n from ${table}`);
    assert.equal(rows.length, Number(n), name);
    total += rows.length;
    const key = fieldsOf(metadata, metadata.primaryKey.columns);
    const isSlow = key.length === 0 && rows.length > 100;
    for (const row of isSlow ? rows.slice(0, 1) : spread(rows)) {
      // JSON can be matched only with null.
      for (const field of metadata.columns.filter(({ kind }) => kind !== "json").map(fieldOf)) {
        await about(`${name}.${field}`, async () => {
          assert.ok(await query.where(pick(row, [...key, field])).exists(), "no row was found");
        });
      }
    }
  }
  return total;
}

/** Writes the values that were read back to their rows, which should change nothing. */
export async function writeBack(models) {
  for (const { name, query, metadata } of models) {
    const key = fieldsOf(metadata, metadata.primaryKey.columns);
    const fields = metadata.columns.filter(({ generated }) => !generated).map(fieldOf)
      .filter((field) => !key.includes(field));
    if (metadata.managed === false || key.length === 0 || fields.length === 0) continue;
    for (const row of spread(await query.all())) {
      const matched = await about(
        name,
        () => query.where(pick(row, key)).update(pick(row, fields)),
      );
      assert.equal(matched, 1, name);
    }
  }
}

let serial = 100;

function invent({ kind, length = 20, values }) {
  const n = ++serial;
  const makers = {
    integer: () => 20_000 + n,
    bigint: () => BigInt(20_000 + n),
    float: () => 0.5,
    decimal: () => "1",
    boolean: () => true,
    date: () => "2024-02-29",
    time: () => "09:30:00",
    datetime: () => new Date(Date.UTC(2022, 2, 1, 0, 0, n)),
    uuid: randomUUID,
    json: () => ({ n }),
    bytes: () => new Uint8Array(16).fill(n),
    enum: () => values[0],
    array: () => [],
  };
  return makers[kind]?.() ?? `z${n}`.slice(-length);
}

/** Values for the required fields only: like those of a stored row, and new where they must be. */
async function newValues({ query, metadata }, models) {
  const { columns, primaryKey, uniques, indexes, foreignKeys } = metadata;
  const like = await query.first();
  const isFilled = (c) => c.default || c.defaultSql || c.autoIncrement || c.generated;
  const keys = [primaryKey, ...uniques, ...indexes.filter(({ unique }) => unique)];
  const isDistinct = ({ name }) =>
    keys.some((key) => key.columns.includes(name) || key.expression?.includes(name));
  const values = {};
  for (
    const column of columns.filter((c) =>
      !c.nullable && (!isFilled(c) || c.default && isDistinct(c))
    )
  ) {
    const copies = like && (!isDistinct(column) || column.kind === "enum");
    values[fieldOf(column)] = copies ? like[fieldOf(column)] : invent(column);
  }
  for (const { columns: names, references } of foreignKeys) {
    const own = columns.filter(({ name }) => names.includes(name));
    if (own.every(({ nullable }) => nullable) || like && !own.some(isDistinct)) continue;
    const target = models.find(({ tableName }) => tableName === references.table);
    const parent = await target.query.insert(await newValues(target, models));
    fieldsOf(target.metadata, references.columns).forEach((field, at) => {
      const column = columns.find(({ name }) => name === names[at]);
      const convert = { integer: Number, bigint: BigInt }[column.kind] ?? ((value) => value);
      values[fieldOf(column)] = convert(parent[field]);
    });
  }
  return values;
}

/** Inserts two rows into a table, leaving out all that it can, then updates and deletes one. */
export function writeRows(model, models, given = {}) {
  const { name, query, metadata } = model;
  return about(name, async () => {
    await query.insert({ ...await newValues(model, models), ...given });
    const values = { ...await newValues(model, models), ...given };
    const row = await query.insert(values);
    for (const column of metadata.columns.filter((c) => c.default || c.defaultSql)) {
      if (column.kind === "json") continue; // JSON's null is a value.
      assert.notEqual(row[fieldOf(column)] ?? null, null, `${column.name} lacks its default`);
    }
    const key = fieldsOf(metadata, metadata.primaryKey.columns);
    const plain = metadata.columns.filter(({ kind }) => kind !== "json").map(fieldOf);
    const mine = query.where(pick(row, key.length > 0 ? key : plain));
    const matched = await mine.count();
    assert.ok(matched > 0, "the new row was not found");
    if (Object.keys(values).length > 0) assert.equal(await mine.update(values), matched);
    assert.equal(await mine.delete(), matched);
  });
}
