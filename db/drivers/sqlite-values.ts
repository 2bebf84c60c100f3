import type { DatabaseSync, SQLInputValue } from "node:sqlite";
import { isWideDecimal } from "../schema/decimal.ts";
import { lowercase, LOWERCASE_MARK } from "../schema/lowercase.ts";
import type { ColumnType } from "../schema/table.ts";
import { alphabeticalKey } from "../values/alphabet.ts";
import { DecimalSum, readSqliteDecimal, toSqliteNumber } from "../values/decimals.ts";
import { isForeign, secondDigits } from "../values/native.ts";
import { type Decoder, decodeWhole, type ResultType } from "../values/rows.ts";
import {
  asExact,
  microsecondsOf,
  readSqliteTime,
  readTimeOfDay,
  type TimeUnit,
  timeUnit,
  withMicroseconds,
} from "../values/times.ts";
import { readUuid } from "../values/uuids.ts";

const declaredKinds: Record<string, ResultType["kind"]> = {
  integer: "integer",
  bigint: "bigint",
  real: "float",
  boolean: "boolean",
  datetime: "datetime",
  json_text: "json",
  text: "text",
  varchar: "text",
  date: "text",
  time_text: "text",
  uuid_text: "text",
  blob: "bytes",
};

export function declaredType(declared: string | null): ResultType | undefined {
  const [name = "", precision, scale] = declared?.toLowerCase().split(/[(,)]/) ?? [];
  if (name.startsWith("decimal") && scale) {
    return { kind: "decimal", precision: Number(precision), scale: Number(scale) };
  }
  return Object.hasOwn(declaredKinds, name) ? { kind: declaredKinds[name]! } : undefined;
}

/** Whether the column may hold an integer that a number cannot, which the runtime would refuse. */
export function needsBigInts(type: ResultType | undefined): boolean {
  if (!type || type.kind === "bigint" || type.kind === "whole" || type.kind === "other") {
    return true;
  }
  return type.kind === "decimal" && !(type.precision! <= 15) && !isWideDecimal(type as ColumnType);
}

const narrow = (value: unknown) => typeof value === "bigint" ? decodeWhole(value) : value;

// Rails before version 6 wrote "t" and "f".
const readBoolean = (cell: unknown) => cell !== "f" && cell !== "false" && Boolean(cell);

function readDate(cell: unknown): string {
  if (typeof cell === "string") return cell.slice(0, 10);
  return readSqliteTime(cell).toJSON()?.slice(0, 10) ?? String(cell);
}

export function decoder(type: ResultType | undefined, readsBigInts: boolean): Decoder | undefined {
  const isAdopted = type && isForeign("sqlite", type);
  switch (type?.kind) {
    case undefined:
    case "whole":
    case "other":
      return narrow;
    case "integer":
    case "float":
      return readsBigInts ? narrow : undefined;
    case "boolean":
      return readBoolean;
    case "datetime": {
      const unit = timeUnit(type);
      if (secondDigits("sqlite", type) > 3) return (cell) => asExact(readSqliteTime(cell));
      return (cell) => readSqliteTime(cell, unit);
    }
    case "date":
      return readDate;
    case "time":
      return isAdopted ? readTimeOfDay : undefined;
    case "uuid":
      return isAdopted ? readUuid : undefined;
    case "json":
      return JSON.parse;
    case "decimal":
      return (cell) => readSqliteDecimal(cell, type);
    case "string":
    case "text":
      // A type such as "string" lets SQLite turn "12" into a number.
      return isAdopted
        ? (cell: unknown) => typeof cell === "object" ? cell : String(cell)
        : undefined;
  }
}

/** Lets queries compare what other programs have stored as the values that it is read as. */
export function defineFunctions(handle: DatabaseSync): void {
  const define = (name: string, read: (cell: never, ...rest: never[]) => SQLInputValue) =>
    handle.function(
      name,
      { deterministic: true, directOnly: true, varargs: true, useBigIntArguments: true },
      (cell, ...rest) => cell === null ? null : read(cell as never, ...rest as never[]),
    );
  define("crax_add", (...terms) => {
    const sum = new DecimalSum();
    for (const term of terms) sum.add(readSqliteDecimal(term, { kind: "decimal" }));
    return toSqliteNumber(sum.value!);
  });
  define("crax_lower", (cell) => lowercase(String(cell)));
  define("crax_alphabetical", (cell) => alphabeticalKey(String(cell)));
  handle.function(
    "likelihood",
    { deterministic: true, useBigIntArguments: true },
    (cell, mark) => mark === LOWERCASE_MARK && typeof cell === "string" ? lowercase(cell) : cell,
  );
  define("crax_date", readDate);
  define("crax_time", readTimeOfDay);
  define(
    "crax_datetime",
    (cell, unit?: TimeUnit) => readSqliteTime(cell, unit).toJSON(),
  );
  define("crax_microseconds", (cell) => {
    const date = readSqliteTime(cell);
    return date.toJSON() && withMicroseconds(date.toJSON(), microsecondsOf(date) ?? 0);
  });
}
