import { fromSortableDecimal, isWideDecimal } from "../schema/decimal.ts";
import type { ColumnType, Engine } from "../schema/table.ts";
import type { ResultType } from "./rows.ts";

export const DECIMAL: RegExp = /^([+-]?)(\d+)(?:\.(\d+))?$/;

/** The most digits before and after the point. Without a precision, those are the engine's. */
export function decimalPlaces(
  engine: Engine | undefined,
  { precision, scale }: ColumnType,
): [whole: number, fraction: number] {
  if (precision !== undefined) return [precision - scale!, scale!];
  return engine === "mysql" ? [35, 30] : engine === "sqlite" ? [308, 307] : [131_072, 16_383];
}

export function withoutTrailingZeros(decimal: string): string {
  return decimal.includes(".") ? decimal.replace(/\.?0*$/, "") : decimal;
}

/** The shortest digits that mean this number, with no exponent. */
function digitsOf(number: number | bigint): string {
  const [, sign, first, rest = "", exponent] = /^(-?)(\d)\.?(\d+)?e(.*)/.exec(String(number)) ?? [];
  if (!exponent) return String(number);
  return +exponent < 0
    ? `${sign}0.${"0".repeat(-exponent - 1)}${first}${rest}`
    : sign + (first + rest).padEnd(+exponent + 1, "0");
}

function fixed(number: number, scale: number): string {
  const digits = number.toFixed(scale);
  return number < 0 && Number(digits) === 0 ? digits.slice(1) : digits;
}

export function readSqliteDecimal(cell: string | number | bigint, type: ResultType): string {
  const { precision, scale } = type;
  if (typeof cell === "number" && precision! <= 15 && Math.abs(cell) < 1e15) {
    return fixed(cell, scale!);
  }
  // A migration may have widened the column since the model was loaded.
  const isSortable = typeof cell === "string" && type.native?.sqlite === undefined &&
    (cell.length > 16 || isWideDecimal(type as ColumnType));
  if (isSortable) return fromSortableDecimal(cell);
  if (typeof cell === "string" && scale === undefined) return cell;
  const digits = digitsOf(typeof cell === "string" ? Number(cell) : cell);
  if (scale === undefined) return digits;
  const [whole, fraction = ""] = digits.split(".");
  if (fraction.length > scale) return fixed(Number(cell), scale);
  return scale ? `${whole}.${fraction.padEnd(scale, "0")}` : whole!;
}

/** A decimal as a number for SQLite: exact if it is whole, and else the nearest double. */
export function toSqliteNumber(decimal: string): number | bigint {
  const number = Number(decimal);
  const isLong = Math.abs(number) > Number.MAX_SAFE_INTEGER && Math.abs(number) < 2 ** 63;
  return isLong && !/\.\d*[1-9]/.test(decimal) ? BigInt(decimal.split(".")[0]!) : number;
}

/** SQLite holds a wide decimal as padded text, which means nothing beside any other number. */
export function assertStoredAlike(
  engine: Engine,
  one: ResultType | undefined,
  other: ResultType | undefined,
): void {
  if (engine !== "sqlite" || !one || !other) return;
  const wide = [one, other].filter((type) => isWideDecimal(type as ColumnType)).length;
  if (wide === 0 || wide === 2 && one.precision === other.precision && one.scale === other.scale) {
    return;
  }
  throw new TypeError(
    "Cannot mix a decimal of more than 15 digits with another type: SQLite stores it as text",
  );
}

/** A whole number of units of the last place, as a decimal. */
export function withPoint(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  return (units < 0n ? "-" : "") +
    (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}

/** The quotient with `scale` places, rounded half away from zero. */
export function divide(decimal: string, divisor: number, scale: number): string {
  // PostgreSQL's numbers include NaN and infinity.
  if (!DECIMAL.test(decimal)) return decimal;
  const [whole, fraction = ""] = decimal.split(".");
  const units = BigInt(whole + fraction) * 10n ** BigInt(scale);
  const by = BigInt(divisor) * 10n ** BigInt(fraction.length);
  return withPoint((2n * units + (units < 0n ? -by : by)) / (2n * by), scale);
}

/** An exact sum, with as many places as the longest of its terms. */
export class DecimalSum {
  #units: bigint | undefined;
  #scale = 0;

  add(decimal: string): void {
    const [whole, fraction = ""] = decimal.split(".");
    const scale = Math.max(this.#scale, fraction.length);
    this.#units = (this.#units ?? 0n) * 10n ** BigInt(scale - this.#scale) +
      BigInt(whole + fraction.padEnd(scale, "0"));
    this.#scale = scale;
  }

  /** Null if nothing was added. */
  get value(): string | null {
    return this.#units === undefined ? null : withPoint(this.#units, this.#scale);
  }
}
