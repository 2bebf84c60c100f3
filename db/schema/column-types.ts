import { isWideDecimal } from "./decimal.ts";
import type { ColumnKind, ColumnSchema, Engine } from "./table.ts";

/** Every enum column has this length, so that changing its members changes only a constraint. */
export const ENUM_LENGTH = 255;

// SQLite reports a result column's declared type, so each name there tells the kind. "text" in a
// name stops SQLite from turning values that look like numbers into numbers.
const fixedTypes = {
  text: { sqlite: "text", postgres: "text", mysql: "longtext" },
  integer: { sqlite: "integer", postgres: "integer", mysql: "int" },
  bigint: { sqlite: "bigint", postgres: "bigint", mysql: "bigint" },
  float: { sqlite: "real", postgres: "double precision", mysql: "double" },
  boolean: { sqlite: "boolean", postgres: "boolean", mysql: "tinyint(1)" },
  date: { sqlite: "date", postgres: "date", mysql: "date" },
  datetime: { sqlite: "datetime", postgres: "timestamptz(3)", mysql: "datetime(3)" },
  uuid: { sqlite: "uuid_text", postgres: "uuid", mysql: "char(36)" },
  json: { sqlite: "json_text", postgres: "jsonb", mysql: "json" },
  bytes: { sqlite: "blob", postgres: "bytea", mysql: "longblob" },
};

export function columnType(engine: Engine, column: ColumnSchema): string {
  if (engine === "sqlite" && column.autoIncrement) return "integer";
  switch (column.kind) {
    case "string":
      return `varchar(${column.length})`;
    case "enum":
      return `varchar(${ENUM_LENGTH})`;
    case "decimal": {
      const name = engine === "sqlite" && isWideDecimal(column) ? "decimal_text" : "decimal";
      return `${name}(${column.precision},${column.scale})`;
    }
    default:
      return fixedTypes[column.kind][engine];
  }
}

export function isTextual(kind: ColumnKind): boolean {
  return kind === "string" || kind === "text" || kind === "enum";
}

/** The clause that makes text compare and sort by code point, as it does on SQLite, or "". */
export function columnCollation(engine: Engine, { kind }: ColumnSchema): string {
  if (engine === "postgres" && isTextual(kind)) return 'collate "C"';
  if (engine === "mysql" && (isTextual(kind) || kind === "uuid")) {
    return "character set utf8mb4 collate utf8mb4_bin";
  }
  return "";
}
