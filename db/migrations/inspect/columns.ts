import { columnType, ENUM_LENGTH } from "../../schema/column-types.ts";
import { fromSortableDecimal, isWideDecimal } from "../../schema/decimal.ts";
import { constraintName } from "../../schema/names.ts";
import type { ColumnDefault, ColumnKind, ColumnSchema, Engine } from "../../schema/table.ts";
import { parseValue } from "../detect/values.ts";
import type { LiveColumn, LiveTable } from "./live.ts";
import { tokenize, unquote } from "./tokens.ts";

const kinds: [RegExp, ColumnKind][] = [
  [/^(bool(ean)?|tinyint\(1\))$/, "boolean"],
  [/^(bigint( unsigned)?|int8|int unsigned)$/, "bigint"],
  [/^((tiny|small|medium)?int|integer)( unsigned)?$/, "integer"],
  [/^(real|float|double( precision)?)$/, "float"],
  [/^date$/, "date"],
  [/^(datetime|timestamp(tz)?)(\(\d\))?( without time zone)?$/, "datetime"],
  [/^uuid(_text)?$/, "uuid"],
  [/^json(b|_text)?$/, "json"],
  [/^(bytea|(tiny|medium|long)?blob|varbinary\(\d+\))$/, "bytes"],
  [/^((tiny|medium|long)?text|varchar|clob)$/, "text"],
];

/** The spelling that `columnType` has for the same type. */
function respell(type: string): string {
  return type.replace("character varying", "varchar").replace(/^character\b/, "char")
    .replace(/^numeric/, "decimal").replace(/\s*([(,])\s*/g, "$1")
    .replace(/^timestamp(\(\d\))? with time zone$/, "timestamptz$1")
    .replace(/^(?!tinyint\(1\))(\w*int)\(\d+\)/, "$1");
}

function typeOf(engine: Engine, type: string): Omit<ColumnSchema, "name"> | undefined {
  if (engine === "mysql" && type === "char(36)") return { kind: "uuid" };
  const length = Number(/^n?(?:var)?char\((\d+)\)$/.exec(type)?.[1]);
  if (length) return length > 16_383 ? { kind: "text" } : { kind: "string", length };
  const [, sortable, digits, places = 0] = /^decimal(_text)?\((\d+)(?:,(\d+))?\)$/.exec(type) ?? [];
  if (digits) {
    const decimal = { kind: "decimal" as const, precision: Number(digits), scale: Number(places) };
    // SQLite keeps any other wide decimal as a double, which is not the form that Crax reads.
    if (engine === "sqlite" && isWideDecimal(decimal) && !sortable) return undefined;
    return decimal.precision <= 65 && decimal.scale <= 30 ? decimal : undefined;
  }
  const kind = kinds.find(([pattern]) => pattern.test(type))?.[1];
  return kind && { kind };
}

/** MySQL's catalogue shows the characters beyond U+FFFF in a default as question marks. */
export function asCatalogued(engine: Engine, text: string): string {
  return engine === "mysql" ? text.replace(/[?\u{10000}-\u{10ffff}]+/gu, "?") : text;
}

function parseDefault(engine: Engine, [column, sql]: [ColumnSchema, string]): ColumnDefault {
  const now = /\b(now|(current|statement|utc)_(timestamp|date)|curdate)\b/i;
  if (column.kind.startsWith("date") && now.test(sql)) return { now: true };
  const literal = /^\(*(?:_\w+|x)?('.*'|[\w.+-]+)\)*(?:::[\w ]+(?:\([\d,]+\))?[\w ]*)?\)*$/is.exec(
    sql,
  );
  if (!literal || tokenize(literal[1]!, engine).filter(({ text }) => text[0] === "'").length > 1) {
    throw new TypeError("not a literal");
  }
  const text = unquote(literal[1]!, engine);
  if (column.values && !column.values.includes(text)) {
    const member = column.values.find((member) => asCatalogued(engine, member) === text);
    return parseValue(column, member ?? text);
  }
  if (column.kind === "bytes") return parseValue(column, text.replace(/^[\\0]x/, ""));
  const isSortable = engine === "sqlite" && isWideDecimal(column);
  return parseValue(column, isSortable ? fromSortableDecimal(text) : text);
}

export interface ReadColumn {
  /** The nearest field, or undefined if none is near. */
  column?: ColumnSchema;
  /** Whether its type is the one that Crax would create. */
  isExact: boolean;
  /** A default that no field can describe. */
  expression?: string;
}

export function enumCheckOf(table: LiveTable, column: string) {
  const name = constraintName(table.name, [column], "enum");
  return table.constraints.filter((check) => check.type === "check").find((c) => c.name === name);
}

export function readColumn(
  engine: Engine,
  { table, live }: { table: LiveTable; live: LiveColumn },
): ReadColumn {
  const spelled = respell(live.type);
  const type = typeOf(engine, spelled);
  if (!type) return { isExact: false };
  let column: ColumnSchema = { name: live.name, ...type };
  const check = enumCheckOf(table, live.name);
  if (check && column.length === ENUM_LENGTH) {
    const strings = tokenize(check.sql, engine).filter(({ text }) => text[0] === "'");
    column = {
      name: live.name,
      kind: "enum",
      values: strings.map(({ text }) => unquote(text, engine)),
    };
  }
  const isExact = columnType(engine, column) === spelled;
  if (live.nullable) column.nullable = true;
  if (live.autoIncrement) column.autoIncrement = true;
  if (live.default === undefined || /^null\b/i.test(live.default)) return { column, isExact };
  try {
    return {
      column: { ...column, default: parseDefault(engine, [column, live.default]) },
      isExact,
    };
  } catch {
    return { column, isExact, expression: live.default };
  }
}
