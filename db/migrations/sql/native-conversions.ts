import {
  columnType,
  hasZone,
  isNativeEnum,
  isTextual,
  storageOn,
} from "../../schema/column-types.ts";
import { isWideDecimal } from "../../schema/decimal.ts";
import { mysqlDigits, sqliteTime } from "../../schema/literals.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import { describeType } from "../plan/describe.ts";
import { type Change, type Conversion, kindConversion } from "./conversions.ts";

// What a column's own type or storage adds to the conversion between two kinds.

const isForeign = ({ kind }: ColumnSchema) => ["time", "array", "other"].includes(kind);

/** Every type of PostgreSQL has a text, and a value is whole if its text comes back the same. */
function throughText({ value, from, to }: Change): Conversion {
  const cast = (sql: string, column: ColumnSchema) =>
    `cast(cast(${sql} as text) as ${columnType("postgres", column)})`;
  // A type that loses a member is still the old one when the values are checked.
  if (from.of?.values && same(from.of.native, to.of?.native) && isNativeEnum("postgres", from.of)) {
    return { sql: value, unfit: [] };
  }
  const sql = cast(value, to);
  const isUncreated = to.of && isNativeEnum("postgres", to.of);
  return {
    sql,
    unfit: isUncreated ? [] : [`cast(${cast(sql, from)} as text) <> cast(${value} as text)`],
  };
}

function postgres(change: Change): Conversion | undefined {
  const { value, from, to } = change;
  const [old, type] = [from, to].map((column) => columnType("postgres", column));
  if (isForeign(from) || isForeign(to)) {
    if (old === type) return { sql: value, unfit: [] };
    const isPossible = from.kind === to.kind || isTextual(from.kind) || isTextual(to.kind);
    return isPossible ? throughText(change) : undefined;
  }
  if (
    describeType(from) === describeType(to) && old !== type &&
    ["datetime", "float", "json", "decimal"].includes(to.kind)
  ) {
    const zoned = (sql: string) =>
      to.kind === "datetime" && hasZone(from) !== hasZone(to) ? `(${sql} at time zone 'UTC')` : sql;
    const sql = `cast(${zoned(value)} as ${type})`;
    const back = `cast(${zoned(sql)} as ${old})`;
    if (to.kind === "json") {
      return {
        sql,
        unfit:
          kindConversion({ ...change, from: { ...from, kind: "text" }, value: `${value}::text` })!
            .unfit,
      };
    }
    return { sql, unfit: [`${back} <> ${value}`] };
  }
  const text = isNativeEnum("postgres", from) ? `${value}::text` : value;
  const found = kindConversion({ ...change, value: text });
  if (!found || !isNativeEnum("postgres", to)) return found;
  return { ...found, sql: old === type ? value : `cast(${found.sql} as ${type})` };
}

/** What MODIFY would round or cut without an error. */
function mysqlLosses({ value, from, to }: Change): string[] {
  const [old, type] = [from, to].map((column) => columnType("mysql", column).toLowerCase());
  if (old === type) return [];
  if (from.kind === to.kind && (to.kind === "datetime" || to.kind === "time")) {
    return [`microsecond(${value}) % ${10 ** (6 - Number(mysqlDigits(type!)[1] ?? 0))} <> 0`];
  }
  if (type!.startsWith("float")) return [`cast(${value} as float) <> ${value}`];
  return type!.startsWith("char") && isTextual(from.kind) ? [`${value} like '% '`] : [];
}

function mysql(change: Change): Conversion | undefined {
  const { value } = change;
  const [from, to] = [change.from, change.to].map((column) =>
    column.kind === "decimal" && !column.precision
      ? { ...column, precision: 65, scale: 30 }
      : column
  ) as [ColumnSchema, ColumnSchema];
  if (from.kind === "other" || to.kind === "other") {
    return columnType("mysql", from) === columnType("mysql", to)
      ? { sql: value, unfit: [] }
      : undefined;
  }
  // To MODIFY, an enum as a number is its member's position.
  const computed = [from, to].some((column) => isNativeEnum("mysql", column)) &&
    ![from, to].every(({ kind }) => isTextual(kind));
  const text = computed ? `cast(${value} as char)` : value;
  const found = kindConversion({ ...change, from, to, value: isTextual(from.kind) ? text : value });
  return found && {
    sql: computed ? text : found.sql,
    unfit: [...found.unfit, ...mysqlLosses({ ...change, from, to })],
    computed,
  };
}

const numericTimes: Record<string, (value: string) => string> = {
  milliseconds: (value) => `${value} / 86400000.0 + 2440587.5`,
  seconds: (value) => `${value} / 86400.0 + 2440587.5`,
  julian: (value) => value,
};

function sqliteTimes({ value, from, to }: Change): Conversion {
  if (to.storedAs === "mixed") return { sql: value, unfit: [] };
  // A description that only now says how the numbers are stored leaves them as they are.
  const ofNumber = numericTimes[from.storedAs ?? ""] ?? numericTimes[to.storedAs ?? ""];
  const time = `iif(typeof(${value}) = 'text', julianday(${value}), ${
    ofNumber?.(value) ?? "null"
  })`;
  const finer = [3, 4, 5].map((at) => `${value} glob '*:??.${"[0-9]".repeat(at)}[1-9]*'`).join(
    " or ",
  );
  const isText = `typeof(${value}) = 'text'`;
  if (!from.storedAs && !numericTimes[to.storedAs!]) {
    const sql = `iif(${value} like '%T%Z', ${sqliteTime(value, to.storedAs)}, ${value})`;
    return { sql, unfit: [] };
  }
  return {
    sql: sqliteTime(time, to.storedAs),
    unfit: [
      `${value} is not null and ${time} is null`,
      `${isText} and (${finer})`,
      ...to.storedAs === "seconds" ? [`strftime('%f', ${time}) not like '%.000'`] : [],
    ],
  };
}

function sqlite(change: Change): Conversion | undefined {
  const { value, from, to } = change;
  if (from.kind === "other" && to.kind === "other") {
    return from.native?.sqlite === to.native?.sqlite ? { sql: value, unfit: [] } : undefined;
  }
  // These hold a double, whatever their digits.
  const isDouble = (column: ColumnSchema) =>
    column.kind === "decimal" && !(column.precision! <= 15) && !isWideDecimal(column);
  const asFloat = (column: ColumnSchema): ColumnSchema =>
    isDouble(column) ? { name: column.name, kind: "float" } : column;
  if (isDouble(from) && isDouble(to) && to.precision) {
    const limit = `1e${to.precision - to.scale!}`;
    return {
      sql: value,
      unfit: [`abs(${value}) >= ${limit} or ${value} <> round(${value}, ${to.scale})`],
    };
  }
  return kindConversion({ ...change, from: asFloat(from), to: asFloat(to) });
}

/** How values of one type become another with nothing lost, or undefined if there is no such way. */
export function conversion(change: Change): Conversion | undefined {
  const { engine, from, to } = change;
  if (storageOn(engine, from) === storageOn(engine, to)) {
    return { postgres, mysql, sqlite }[engine](change);
  }
  return from.kind === "datetime" && to.kind === "datetime" ? sqliteTimes(change) : undefined;
}

/** As far as that can be told without knowing the engine. */
export function canConvert(from: ColumnSchema, to: ColumnSchema): boolean {
  const unknown = [from, to].some(({ kind, native }) => kind === "other" && !native?.postgres);
  if (unknown) return describeType(from) === describeType(to);
  return conversion({ engine: "postgres", value: "value", from, to }) !== undefined;
}
