import { columnType, hasZone, storageOn } from "./column-types.ts";
import { isWideDecimal, toSortableDecimal } from "./decimal.ts";
import { withIdentifiers } from "./names.ts";
import type { ColumnSchema, Engine, EngineSql } from "./table.ts";

export function stringLiteral(engine: Engine, text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  if (engine === "sqlite" || !text.includes("\\")) return quoted;
  return (engine === "postgres" ? "E" : "") + quoted.replaceAll("\\", "\\\\");
}

/** Users' SQL as the engine takes it. */
export function engineSql(engine: Engine, column: ColumnSchema, sql: EngineSql): string {
  const chosen = typeof sql === "string" ? sql : sql[engine];
  if (chosen !== undefined) return withIdentifiers(engine, chosen);
  throw new TypeError(
    `Cannot create column "${column.name}" on ${engine}: it has no SQL for that engine`,
  );
}

/** SQL for a time that SQLite's functions can read, as a column holds it. */
export function sqliteTime(time: string, storedAs: ColumnSchema["storedAs"]): string {
  switch (storedAs) {
    case "milliseconds":
      return `cast(round((julianday(${time}) - 2440587.5) * 86400000) as integer)`;
    case "seconds":
      return `cast(strftime('%s', ${time}) as integer)`;
    case "julian":
      return `julianday(${time})`;
    case "text":
      return `replace(strftime('%Y-%m-%d %H:%M:%f000', ${time}), '.000000', '')`;
    case "iso-offset":
      return `strftime('%Y-%m-%dT%H:%M:%f+00:00', ${time})`;
    default:
      return `strftime('%Y-%m-%dT%H:%M:%fZ', ${time})`;
  }
}

function arrayText({ of }: ColumnSchema, items: (string | number | boolean | null)[]): string {
  const quoted = (item: unknown) =>
    `"${`${of!.kind === "bytes" ? "\\x" : ""}${item}`.replace(/["\\]/g, "\\$&")}"`;
  return `{${items.map((item) => item === null ? "NULL" : quoted(item))}}`;
}

/** A value in the form of `ColumnDefault`, as SQL. */
export function valueLiteral(
  engine: Engine,
  column: ColumnSchema,
  value: string | number | boolean,
): string {
  const text = String(value);
  const storedAs = storageOn(engine, column);
  switch (column.kind) {
    case "uuid":
      return (storedAs === "bytes" ? "x" : "") +
        stringLiteral(engine, storedAs ? text.replaceAll("-", "") : text);
    case "boolean":
      if (storedAs) return value ? "'t'" : "'f'";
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
    case "array":
      return stringLiteral(engine, arrayText(column, JSON.parse(text)));
    case "datetime":
      if (storedAs) return `(${sqliteTime(stringLiteral(engine, text), storedAs)})`;
      return stringLiteral(engine, engine === "mysql" ? text.replace("T", " ").slice(0, -1) : text);
    case "bytes":
      return engine === "postgres"
        ? stringLiteral(engine, `\\x${text}`)
        : `x${stringLiteral(engine, text)}`;
    default:
      return stringLiteral(engine, text);
  }
}

const today = {
  sqlite: "(date('now'))",
  postgres: "((statement_timestamp() at time zone 'UTC')::date)",
  mysql: "(utc_date())",
};

/** MySQL wants the digits of a time function to be those of its column: "(3)", or "" for none. */
export function mysqlDigits(type: string): string {
  return /\(\d\)/.exec(type)?.[0] ?? "";
}

function now(engine: Engine, column: ColumnSchema): string {
  if (column.kind === "date") return today[engine];
  if (engine === "sqlite") return `(${sqliteTime("'now'", column.storedAs)})`;
  const type = columnType(engine, column);
  if (engine === "postgres") {
    return hasZone(column) ? "statement_timestamp()" : "(statement_timestamp() at time zone 'UTC')";
  }
  const digits = mysqlDigits(type);
  // A TIMESTAMP takes the session's time, and converts it to UTC itself.
  if (/^timestamp/i.test(type)) return `current_timestamp${digits}`;
  return `(utc_timestamp${digits || "()"})`;
}

/** What follows DEFAULT, or undefined for a column without one. */
export function defaultLiteral(engine: Engine, column: ColumnSchema): string | undefined {
  if (column.defaultSql) {
    // This is how a model has MySQL number a column that is not the whole key.
    if (/\bauto_increment\b/i.test(column.native?.[engine] ?? "")) return undefined;
    const sql = engineSql(engine, column, column.defaultSql);
    return /^current_timestamp(\(\d?\))?$/i.test(sql) ? sql : `(${sql})`;
  }
  if (!column.default) return undefined;
  if ("now" in column.default) return now(engine, column);
  const literal = valueLiteral(engine, column, column.default.value);
  // MySQL 8 takes defaults for its large types only as expressions.
  const isLarge = engine === "mysql" &&
    /^(\w*(text|blob)|json)\b/i.test(columnType(engine, column));
  return isLarge ? `(${literal})` : literal;
}
