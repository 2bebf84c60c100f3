import { isWideDecimal } from "../../schema/decimal.ts";
import type { ColumnSchema } from "../../schema/table.ts";

// SQLite has no exact decimals, so numbers change type by way of their digits.

function complement(text: string): string {
  const digits = [..."0123456789"];
  const letter = (digit: string) => "abcdefghij"[Number(digit)];
  const lettered = digits.reduce((sql, d) => `replace(${sql}, '${d}', '${letter(d)}')`, text);
  return digits.reduce((sql, d) => `replace(${sql}, '${letter(d)}', '${9 - Number(d)}')`, lettered);
}

function unsigned(value: string, from: ColumnSchema): string {
  if (isWideDecimal(from)) {
    return `iif(${value} like '-%', ${complement(`substr(${value}, 2)`)}, ${value})`;
  }
  return from.kind === "decimal"
    ? `printf('%.${from.scale}f', abs(${value}))`
    : `ltrim(${value}, '-')`;
}

/** Evaluates `sql` with `sign`, `whole` (no leading zeros) and `fraction` taken from a value. */
function withDigits(sql: string, { value, from }: { value: string; from: ColumnSchema }): string {
  const point = "instr(digits || '.', '.')";
  return `(select ${sql} from (` +
    `select iif(negative and trim(digits, '0.') <> '', '-', '') as sign, ` +
    `ltrim(substr(digits, 1, ${point} - 1), '0') as whole, ` +
    `substr(digits, ${point} + 1) as fraction ` +
    `from (select ${value} like '-%' as negative, ${unsigned(value, from)} as digits ` +
    `where ${value} is not null)))`;
}

function stored(to: ColumnSchema): string {
  if (to.kind !== "decimal") return "cast(sign || '0' || whole as integer)";
  if (!isWideDecimal(to)) return "cast(sign || '0' || whole || '.' || fraction as real)";
  const width = to.precision! - to.scale! + 1;
  const places = ` || '.' || substr(fraction || '${"0".repeat(to.scale!)}', 1, ${to.scale})`;
  const padded = `substr('${"0".repeat(width)}' || whole, -${width})${to.scale ? places : ""}`;
  return `iif(sign = '-', '-' || ${complement(padded)}, ${padded})`;
}

export function sqliteNumberText(value: string, from: ColumnSchema): string {
  if (from.kind !== "decimal") return `cast(${value} as text)`;
  const places = from.scale ? " || '.' || fraction" : "";
  return withDigits(`sign || iif(whole = '', '0', whole)${places}`, { value, from });
}

/** Converts an exact number, or the text of one, to another exact type. */
export function sqliteNumber(
  value: string,
  { from, to }: { from: ColumnSchema; to: ColumnSchema },
): { sql: string; unfit: string } {
  const limits = {
    integer: `${stored(to)} not between -2147483648 and 2147483647`,
    bigint: `ltrim(${stored(to)}, '-0') <> whole`,
    boolean: `${stored(to)} not in (0, 1)`,
  };
  const tooLarge = to.kind === "decimal"
    ? `length(whole) > ${to.precision! - to.scale!}`
    : limits[to.kind as keyof typeof limits];
  const unfit = `${tooLarge} or length(rtrim(fraction, '0')) > ${to.scale ?? 0}`;
  const isNative = (column: ColumnSchema) =>
    ["integer", "bigint", "boolean", "decimal"].includes(column.kind) && !isWideDecimal(column);
  return {
    sql: isNative(from) && isNative(to) ? value : withDigits(stored(to), { value, from }),
    unfit: withDigits(unfit, { value, from }),
  };
}
