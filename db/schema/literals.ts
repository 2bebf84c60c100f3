import { isWideDecimal, toSortableDecimal } from "./decimal.ts";
import type { ColumnSchema, Engine } from "./table.ts";

export function stringLiteral(engine: Engine, text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  if (engine === "sqlite" || !text.includes("\\")) return quoted;
  return (engine === "postgres" ? "E" : "") + quoted.replaceAll("\\", "\\\\");
}

/** A value in the form of `ColumnDefault`, as SQL. */
export function valueLiteral(
  engine: Engine,
  column: ColumnSchema,
  value: string | number | boolean,
): string {
  const text = String(value);
  switch (column.kind) {
    case "boolean":
      return engine === "postgres" ? text : value ? "1" : "0";
    case "integer":
    case "bigint":
    case "float":
    case "decimal":
      if (!/^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text)) {
        throw new TypeError(`Cannot write a value for "${column.name}": it is not a number`);
      }
      return engine === "sqlite" && isWideDecimal(column)
        ? `'${toSortableDecimal(text, column)}'`
        : text;
    case "datetime":
      return stringLiteral(engine, engine === "mysql" ? text.replace("T", " ").slice(0, -1) : text);
    case "bytes":
      return engine === "postgres"
        ? stringLiteral(engine, `\\x${text}`)
        : `x${stringLiteral(engine, text)}`;
    default:
      return stringLiteral(engine, text);
  }
}

const now = {
  datetime: {
    sqlite: "(strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))",
    postgres: "statement_timestamp()",
    mysql: "(utc_timestamp(3))",
  },
  date: {
    sqlite: "(date('now'))",
    postgres: "((statement_timestamp() at time zone 'UTC')::date)",
    mysql: "(utc_date())",
  },
};

/** What follows DEFAULT, or undefined for a column without one. */
export function defaultLiteral(engine: Engine, column: ColumnSchema): string | undefined {
  if (!column.default) return undefined;
  if ("now" in column.default) return now[column.kind === "date" ? "date" : "datetime"][engine];
  const literal = valueLiteral(engine, column, column.default.value);
  // MySQL 8 takes defaults for its large types only as expressions.
  const isLarge = ["text", "json", "bytes"].includes(column.kind);
  return engine === "mysql" && isLarge ? `(${literal})` : literal;
}
