import type { FieldPacket } from "mysql2";
import { withoutTrailingZeros } from "../values/decimals.ts";
import { isForeign, isSingleFloat, secondDigits } from "../values/native.ts";
import { decodeBytes, type Decoder, decodeWhole, type ResultType } from "../values/rows.ts";
import { asExact, parseTime, readTimeOfDay } from "../values/times.ts";
import { readUuid } from "../values/uuids.ts";

const TINY = 1, TIMESTAMP = 7, LONGLONG = 8, DATETIME = 12, BIT = 16, JSON_TYPE = 245;
const BINARY_CHARSET = 63;

function reportedKind(
  field: FieldPacket & { extendedFormat?: string },
): ResultType["kind"] | undefined {
  const type = field.columnType!;
  if (type === JSON_TYPE || field.extendedFormat === "json") return "json";
  if (type === TINY && field.columnLength === 1) return "boolean";
  if (type === LONGLONG) return field.orgTable ? "bigint" : "whole";
  if (type === DATETIME || type === TIMESTAMP) return "datetime";
  const isString = type >= 249 && type <= 254 || type === BIT;
  return isString && field.characterSet === BINARY_CHARSET ? "bytes" : undefined;
}

/** 0.1 and not 0.10000000149011612: the fewest digits that mean the same 32 bits. */
function readSingleFloat(cell: number): number {
  for (let digits = 6; digits < 10; digits++) {
    const short = Number(Number(cell).toPrecision(digits));
    if (Math.fround(short) === cell) return short;
  }
  return Number(cell);
}

const readBoolean = (cell: number | string | Uint8Array) =>
  typeof cell === "object" ? cell.some(Boolean) : Number(cell) !== 0;

export function decoder(field: FieldPacket, hint: ResultType | undefined): Decoder | undefined {
  switch (hint?.kind ?? reportedKind(field)) {
    case "json":
      return JSON.parse;
    case "boolean":
      return readBoolean;
    case "bigint":
      return BigInt;
    case "whole":
      return decodeWhole;
    case "integer":
      return field.columnType === LONGLONG ? decodeWhole : undefined;
    case "float":
      return hint && isSingleFloat(hint) ? readSingleFloat : Number;
    case "decimal":
      return hint?.precision === undefined ? withoutTrailingZeros : undefined;
    case "datetime":
      return hint && secondDigits("mysql", hint) > 3
        ? (cell) => asExact(parseTime(cell))
        : parseTime;
    case "time":
      return readTimeOfDay;
    case "uuid":
      return hint && isForeign("mysql", hint) ? readUuid : undefined;
    case "bytes":
      return decodeBytes;
    case "other":
      return (cell: unknown) =>
        cell instanceof Uint8Array
          ? decodeBytes(cell)
          : typeof cell === "number"
          ? `${cell}`
          : cell;
  }
}
