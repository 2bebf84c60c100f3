import type { ColumnSchema, Engine } from "../schema/table.ts";
import type { TableField, TableInfo } from "../tables/table-info.ts";
import { encodeStored, type Parameter } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";

export type Cell = Parameter | undefined;

export interface RowEncoder {
  fields: TableField[];
  /**
   * Checks a row, adds a cell for each field, and gives the size of its text and bytes. A cell is
   * `undefined` where the database is to apply its own default.
   */
  encode(row: Row, cells: Cell[]): number;
}

const sizedKinds = ["string", "text", "json", "bytes", "array", "other"];

/** Source for a test that `value` is valid and needs no encoding. `encodeStored` does the rest. */
function bindsAsIs({ kind, length = Infinity, native, storedAs }: ColumnSchema): string {
  if (kind === "boolean" && !storedAs) return `typeof value === "boolean"`;
  if (kind === "integer" && !native) return `typeof value === "number" && value === (value | 0)`;
  if (kind === "float" && !native) return `Number.isFinite(value) && value !== 0`;
  if (kind !== "string" && kind !== "text") return "false";
  return `typeof value === "string" && value.length <= ${
    Number(length)
  } && !value.includes("\\0") && value.isWellFormed()`;
}

// Generated, since reading properties by fixed names is what keeps a bulk insert near the driver.
function generate(table: TableInfo, engine: Engine, columns: TableField[]): RowEncoder["encode"] {
  function encode(index: number, row: Row, value: unknown): Cell {
    const column = columns[index]!;
    // A field named "constructor" or "valueOf" would otherwise find the one on Object.prototype.
    const isMissing = value === undefined ||
      typeof value === "function" && !Object.hasOwn(row, column.name);
    if (!isMissing) return encodeStored(engine, column, value);
    if (table.hasDefault(column.name)) {
      return encodeStored(engine, column, table.defaultFor(column.name));
    }
    return column.nullable || column.defaultSql ? undefined : encodeStored(engine, column, null);
  }
  const isUnknown = table.fields.filter(({ generated }) => !generated).map(({ name }) =>
    `name !== ${JSON.stringify(name)}`
  );
  const steps = columns.map((column, index) => `
    value = row[${JSON.stringify(column.name)}];
    if (!(${bindsAsIs(column)})) value = encode(${index}, row, value);
    ${column.kind === "boolean" && engine !== "postgres" ? "else value = +value;" : ""}
    ${sizedKinds.includes(column.kind) ? "size += value?.length ?? 0;" : ""}
    cells.push(value);`);
  return new Function(
    "table",
    "encode",
    `return (row, cells) => {
    for (const name in row) {
      if (${
      isUnknown.join(" && ") || true
    }) row[name] === undefined ? table.column(name) : table.writable(name);
    }
    let value, size = 0;${steps.join("")}
    return size;
  }`,
  )(table, encode);
}

const encoders = new WeakMap<TableInfo, Record<string, RowEncoder>>();

export function rowEncoder(table: TableInfo, engine: Engine, hasOwnKeys: boolean): RowEncoder {
  const known = encoders.get(table) ?? encoders.set(table, {}).get(table)!;
  const purpose = `${engine} ${hasOwnKeys}`;
  if (known[purpose]) return known[purpose];
  const fields = table.fields.filter(({ generated, autoIncrement }) =>
    !generated && (hasOwnKeys || !autoIncrement)
  );
  return known[purpose] = { fields, encode: generate(table, engine, fields) };
}
