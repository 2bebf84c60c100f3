import type { ColumnSchema, Engine } from "../schema/table.ts";
import type { TableInfo } from "../tables/table-info.ts";
import { encodeStored, type Parameter } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";

export interface RowEncoder {
  columns: ColumnSchema[];
  /** Checks a row, adds its values to `parameters`, and gives the size of its text and bytes. */
  encode(row: Row, parameters: Parameter[]): number;
}

const sizedKinds = ["string", "text", "json", "bytes"];

/** Source for a test that `value` is valid and binds as it is. `encodeStored` decides the rest. */
function bindsAsIs({ kind, length = Infinity }: ColumnSchema): string {
  if (kind === "integer") return `typeof value === "number" && value === (value | 0)`;
  if (kind === "float") return `Number.isFinite(value) && value !== 0`;
  if (kind !== "string" && kind !== "text") return "false";
  return `typeof value === "string" && value.length <= ${
    Number(length)
  } && !value.includes("\\0") && value.isWellFormed()`;
}

// Generated, since reading properties by fixed names is what keeps a bulk insert near the driver.
function generate(table: TableInfo, engine: Engine, columns: ColumnSchema[]): RowEncoder["encode"] {
  function encode(index: number, row: Row, value: unknown): Parameter {
    const column = columns[index]!;
    // A field named "constructor" or "valueOf" would otherwise find the one on Object.prototype.
    const isMissing = value === undefined ||
      typeof value === "function" && !Object.hasOwn(row, column.name);
    return encodeStored(engine, column, isMissing ? table.defaultFor(column.name) : value);
  }
  const isUnknown = table.schema.columns.map(({ name }) => `name !== ${JSON.stringify(name)}`);
  const steps = columns.map((column, index) => `
    value = row[${JSON.stringify(column.name)}];
    if (!(${bindsAsIs(column)})) value = encode(${index}, row, value);
    ${sizedKinds.includes(column.kind) ? "if (value !== null) size += value.length;" : ""}
    parameters.push(value);`);
  return new Function(
    "table",
    "encode",
    `return (row, parameters) => {
    for (const name in row) if (${isUnknown.join(" && ")}) table.column(name);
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
  const columns = table.schema.columns.filter((column) => hasOwnKeys || !column.autoIncrement);
  return known[purpose] = { columns, encode: generate(table, engine, columns) };
}
