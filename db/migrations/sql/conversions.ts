import { columnType, hasZone, isTextual } from "../../schema/column-types.ts";
import { stringLiteral } from "../../schema/literals.ts";
import type { ColumnSchema, Engine } from "../../schema/table.ts";
import { describeType } from "../plan/describe.ts";
import { sqliteNumber, sqliteNumberText } from "./sqlite-numbers.ts";

export interface Conversion {
  /** The new value. MySQL does not use it: there MODIFY converts the same way. */
  sql: string;
  /** Conditions, tried in order, that find a value which would not come through unchanged. */
  unfit: string[];
  /** Set where MODIFY would convert in another way. */
  computed?: boolean;
}

export interface Change {
  engine: Engine;
  value: string;
  from: ColumnSchema;
  to: ColumnSchema;
}

const isNumber = ({ kind }: ColumnSchema) => ["integer", "bigint", "decimal"].includes(kind);
const isUnbounded = ({ kind, precision }: ColumnSchema) => kind === "decimal" && !precision;
const isExact = (column: ColumnSchema) => isNumber(column) || column.kind === "boolean";

function asText({ engine, value, from }: Change): string | undefined {
  if (isTextual(from.kind)) return value;
  if (engine === "sqlite" && isNumber(from)) return sqliteNumberText(value, from);
  if (engine === "postgres" && from.kind === "date") return `to_char(${value}, 'YYYY-MM-DD')`;
  if (!isNumber(from) && !["uuid", "date", "json"].includes(from.kind)) return undefined;
  return `cast(${value} as ${engine === "mysql" ? "char" : "text"})`;
}

function toText(change: Change): Conversion | undefined {
  const { engine, from, to } = change;
  const sql = asText(change);
  if (sql === undefined) return undefined;
  if (to.kind === "enum") {
    const members = to.values!.map((member) => stringLiteral(engine, member)).join(", ");
    // MySQL's collation ignores trailing spaces.
    const exact = engine === "mysql" ? `cast(convert(${sql} using utf8mb4) as binary)` : sql;
    return { sql, unfit: [`${exact} not in (${members})`] };
  }
  if (to.kind === "text" || (from.kind === "string" && from.length! <= to.length!)) {
    return { sql, unfit: [] };
  }
  const length = engine === "sqlite" ? "length" : "char_length";
  return { sql, unfit: [`${length}(${sql}) > ${to.length}`] };
}

const integerBits = new Map([
  ["tinyint", 8n],
  ["smallint", 16n],
  ["int2", 16n],
  ["mediumint", 24n],
  ["int", 32n],
  ["integer", 32n],
]);

function rangeOf(engine: Engine, { kind, native }: ColumnSchema): [bigint, bigint] {
  const type = engine === "sqlite" ? "" : native?.[engine]?.toLowerCase() ?? "";
  const bits = integerBits.get(/^\w*/.exec(type)![0]) ?? (kind === "integer" ? 32n : 64n);
  const half = 2n ** (bits - 1n);
  return type.includes("unsigned") ? [0n, 2n * half - 1n] : [-half, half - 1n];
}

function outOfRange(number: string, { engine, to }: Change): string {
  if (isUnbounded(to)) return "1 = 0";
  if (to.kind === "boolean") return `${number} not in (0, 1)`;
  if (to.kind === "decimal") {
    const limit = `1${"0".repeat(to.precision! - to.scale!)}`;
    return `${number} >= ${limit} or ${number} <= -${limit}`;
  }
  const [least, most] = rangeOf(engine, to);
  return `${number} not between ${least} and ${most}`;
}

function cast(number: string, to: ColumnSchema): string {
  return to.kind === "boolean"
    ? `${number} = 1`
    : `cast(${number} as ${columnType("postgres", to)})`;
}

function exactToExact(change: Change): Conversion {
  const { engine, value, from, to } = change;
  if (engine === "sqlite") {
    const { sql, unfit } = sqliteNumber(value, change);
    return { sql, unfit: [unfit] };
  }
  const number = engine === "postgres" && from.kind === "boolean" ? `${value}::integer` : value;
  const rounded = from.kind === "decimal" && !isUnbounded(to)
    ? [`${value} <> round(${value}, ${to.scale ?? 0})`]
    : [];
  return { sql: cast(number, to), unfit: [outOfRange(number, change), ...rounded] };
}

function mismatch({ engine, value }: Change, pattern: string): string {
  return engine === "postgres"
    ? `${value} !~ '^${pattern}$'`
    : `${value} not regexp '^${pattern}$' or instr(${value}, char(10 using utf8mb4)) > 0`;
}

/** Takes only plain digits: "007" or "1e3" would not read back as it was written. */
function textToNumber(change: Change): Conversion {
  const { engine, value, to } = change;
  const scale = to.scale ?? 0;
  if (engine === "sqlite") {
    const digits = `substr(${value}, 1 + (${value} like '-%'))`;
    const globs = ["", "*[^0-9.]*", "0[0-9]*", ".*", "*.", scale ? "*.*.*" : "*.*"];
    const { sql, unfit } = sqliteNumber(value, change);
    return { sql, unfit: [globs.map((glob) => `${digits} glob '${glob}'`).join(" or "), unfit] };
  }
  const pattern = `-?(0|[1-9][0-9]*)${
    isUnbounded(to) ? "([.][0-9]+)?" : scale ? `([.][0-9]{1,${scale}}0*)?` : ""
  }`;
  const number = `cast(${value} as ${engine === "mysql" ? `decimal(65, ${scale})` : "numeric"})`;
  return { sql: cast(number, to), unfit: [mismatch(change, pattern), outOfRange(number, change)] };
}

const JSON_TOKEN = [
  String.raw`"(?:[^"\\]++|\\["\\/bfnrtu])*+"`,
  "-?[0-9]+(?:[.][0-9]+)?(?:[eE][+-]?[0-9]+)?",
  String.raw`true|false|null|[\[\]{}:, \t\r\n]+`,
].join("|");

function unfitJson({ engine, value }: Change): string[] {
  if (engine === "postgres") {
    // jsonb keeps only the last of two equal keys, and then has fewer strings than the text.
    const others = stringLiteral(engine, String.raw`\\.|[^"\\]+`);
    const quotes = (text: string) => `length(regexp_replace(${text}, ${others}, '', 'g'))`;
    return [`${quotes(value)} <> ${quotes(`cast(cast(${value} as jsonb) as text)`)}`];
  }
  const invalid = `json_valid(${value}) = 0`;
  if (engine === "sqlite") return [invalid];
  // MariaDB takes `1.` and "\x" for JSON, and the row could then not be read.
  const tokens = stringLiteral(engine, `^(?:${JSON_TOKEN})*+$`);
  return [invalid, `version() like '%MariaDB%' and ${value} not regexp ${tokens}`];
}

function fromText(change: Change): Conversion | undefined {
  const { engine, value, to } = change;
  if (isNumber(to)) return textToNumber(change);
  const sql = engine === "postgres" ? cast(value, to) : value;
  // What passes these on PostgreSQL and MySQL and is still invalid, the engine itself refuses.
  if (to.kind === "json") return { sql, unfit: unfitJson(change) };
  if (to.kind !== "uuid" && to.kind !== "date") return undefined;
  const [character, groups] = to.kind === "uuid"
    ? ["[0-9a-f]", [8, 4, 4, 4, 12]]
    : ["[0-9]", [4, 2, 2]];
  const pattern = groups.map((count) => character.repeat(count)).join("-");
  const early = to.kind === "date" ? [`${value} like '0%'`] : [];
  if (engine !== "sqlite") return { sql, unfit: [mismatch(change, pattern), ...early] };
  const invalid = to.kind === "date" ? [`date(${value}, '+0 days') is not ${value}`] : [];
  return { sql, unfit: [`${value} not glob '${pattern}'`, ...invalid, ...early] };
}

function withFloat(change: Change): Conversion | undefined {
  const { engine, value, from, to } = change;
  const other = from.kind === "float" ? to : from;
  if (!isNumber(other) || isUnbounded(other) || other.precision! > 15) return undefined;
  const sql = engine === "postgres" ? cast(value, to) : value;
  const inexact = `${value} not between -9007199254740992 and 9007199254740992`;
  if (to.kind === "float") return { sql, unfit: [inexact] };
  const scale = to.scale ?? 0;
  const rounded = engine === "sqlite"
    ? `round(${value}, ${scale})`
    : scale
    ? `cast(${value} as decimal(${to.precision! + 1}, ${scale}))`
    : `round(${value})`;
  return { sql, unfit: [inexact, outOfRange(value, change), `${value} <> ${rounded}`] };
}

function inUtc(value: string, column: ColumnSchema): string {
  return hasZone(column) ? `(${value} at time zone 'UTC')` : value;
}

function dateToDatetime({ engine, value, to }: Change): Conversion {
  const sql = engine === "postgres"
    ? inUtc(`${value}::timestamp`, to)
    : `${value} || 'T00:00:00.000Z'`;
  return { sql, unfit: [] };
}

function datetimeToDate({ engine, value, from }: Change): Conversion {
  if (engine === "sqlite") {
    return { sql: `substr(${value}, 1, 10)`, unfit: [`${value} not like '%T00:00:00.000Z'`] };
  }
  const utc = engine === "postgres" ? inUtc(value, from) : value;
  return { sql: `cast(${utc} as date)`, unfit: [`${utc} <> cast(${utc} as date)`] };
}

/** The conversion between two kinds as Crax itself stores them. */
export function kindConversion(change: Change): Conversion | undefined {
  const { engine, value, from, to } = change;
  const changesRange = isNumber(to) &&
    String(rangeOf(engine, from)) !== String(rangeOf(engine, to));
  if (describeType(from) === describeType(to) && to.kind !== "enum" && !changesRange) {
    return { sql: value, unfit: [] };
  }
  if (isTextual(to.kind)) return toText(change);
  if (isTextual(from.kind)) return fromText(change);
  if (isExact(from) && isExact(to)) return exactToExact(change);
  if (from.kind === "float" || to.kind === "float") return withFloat(change);
  if (from.kind === "date" && to.kind === "datetime") return dateToDatetime(change);
  if (from.kind === "datetime" && to.kind === "date") return datetimeToDate(change);
}
