import { isWideDecimal } from "./decimal.ts";
import { quoteName } from "./names.ts";
import type { ColumnKind, ColumnSchema, ColumnType, Engine } from "./table.ts";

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
  time: { sqlite: "time_text", postgres: "time", mysql: "time(6)" },
  datetime: { sqlite: "datetime", postgres: "timestamptz(3)", mysql: "datetime(3)" },
  uuid: { sqlite: "uuid_text", postgres: "uuid", mysql: "char(36)" },
  json: { sqlite: "json_text", postgres: "jsonb", mysql: "json" },
  bytes: { sqlite: "blob", postgres: "bytea", mysql: "longblob" },
};

const plainDecimal = { sqlite: "numeric", postgres: "numeric", mysql: "decimal(65,30)" };

type Typed = ColumnType & Partial<Pick<ColumnSchema, "name" | "autoIncrement">>;

export function columnType(engine: Engine, column: Typed): string {
  if (engine === "sqlite" && column.autoIncrement) return "integer";
  const native = column.native?.[engine];
  if (native !== undefined) return native;
  const refuse = (reason: string): never => {
    throw new TypeError(`Cannot create column "${column.name}" on ${engine}: ${reason}`);
  };
  switch (column.kind) {
    case "string":
      return `varchar(${column.length})`;
    case "enum":
      return `varchar(${ENUM_LENGTH})`;
    case "decimal": {
      if (column.precision === undefined) return plainDecimal[engine];
      const name = engine === "sqlite" && isWideDecimal(column) ? "decimal_text" : "decimal";
      return `${name}(${column.precision},${column.scale})`;
    }
    case "uuid":
      if (!column.storedAs || engine === "postgres") return fixedTypes.uuid[engine];
      return column.storedAs === "hex" ? "char(32)" : engine === "mysql" ? "binary(16)" : "blob";
    case "array":
      if (engine !== "postgres") refuse("only PostgreSQL has arrays");
      return `${columnType(engine, { name: column.name, ...column.of! })}[]`;
    case "other":
      return refuse("its field gives no type for that engine");
    default:
      return fixedTypes[column.kind][engine];
  }
}

export function isTextual(kind: ColumnKind): boolean {
  return kind === "string" || kind === "text" || kind === "enum";
}

/** Whether a datetime is an instant to PostgreSQL. One without a zone is taken to be in UTC. */
export function hasZone(column: ColumnType): boolean {
  return /^timestamptz|with time zone/i.test(columnType("postgres", column));
}

const TEXT_TYPE = /^(n?(var)?char(acter)?|bpchar|(tiny|medium|long)?text)\b/i;

/** Whether the column's own type holds it to its members, so that it needs no check. */
export function isNativeEnum(engine: Engine, { kind, native }: ColumnType): boolean {
  const type = native?.[engine];
  return kind === "enum" && engine !== "sqlite" && type !== undefined && !TEXT_TYPE.test(type);
}

export function takesCollation(engine: Engine, { kind, native }: ColumnType): boolean {
  const type = native?.[engine];
  if (type === undefined || engine === "sqlite") return isTextual(kind);
  return isTextual(kind) &&
    (TEXT_TYPE.test(type) || engine === "mysql" && /^(enum|set)\s*\(/i.test(type));
}

export function collationClause(engine: Engine, name: string): string {
  if (engine === "postgres") {
    return name === "default" ? "" : `collate ${quoteName(engine, name)}`;
  }
  const word = (text: string) => /^\w+$/.test(text) ? text : quoteName(engine, text);
  const set = engine === "mysql" ? `character set ${word(name.split("_")[0]!)} ` : "";
  return `${set}collate ${word(name)}`;
}

/** The column's own, or else the clause that makes text compare by code point as on SQLite, or "". */
export function columnCollation(engine: Engine, column: ColumnType): string {
  const own = column.collation?.[engine];
  if (own !== undefined) return collationClause(engine, own);
  const isText = engine === "mysql" && column.kind === "uuid"
    ? TEXT_TYPE.test(columnType(engine, column))
    : takesCollation(engine, column);
  if (!isText || engine === "sqlite") return "";
  return collationClause(engine, engine === "postgres" ? "C" : "utf8mb4_bin");
}

/** The forms other than Crax's own in which other programs store each kind. */
export const STORAGES = {
  datetime: ["milliseconds", "seconds", "julian", "text", "iso-offset", "mixed"],
  uuid: ["hex", "bytes"],
  boolean: ["letters"],
} as const;

/** The column's `storedAs`, if it applies on this engine. */
export function storageOn(engine: Engine, { kind, storedAs }: ColumnType): ColumnType["storedAs"] {
  return engine === "sqlite" || engine === "mysql" && kind === "uuid" ? storedAs : undefined;
}
