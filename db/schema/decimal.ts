import type { ColumnSchema } from "./table.ts";

/** A double holds 15 digits exactly. SQLite stores wider decimals as sortable text. */
export function isWideDecimal(
  column: Pick<ColumnSchema, "kind" | "precision" | "native">,
): boolean {
  return column.kind === "decimal" && column.precision! > 15 && column.native?.sqlite === undefined;
}

function complement(digits: string): string {
  return digits.replace(/\d/g, (digit) => String(9 - Number(digit)));
}

/**
 * Text that sorts as the number does: padded with zeros to `precision - scale + 1` whole digits,
 * and for a negative number "-" and the nines' complement. `decimal` has exactly `scale` places.
 */
export function toSortableDecimal(decimal: string, { precision, scale }: ColumnSchema): string {
  const width = precision! + (scale ? 2 : 1);
  return decimal.startsWith("-")
    ? `-${complement(decimal.slice(1).padStart(width, "0"))}`
    : decimal.padStart(width, "0");
}

export function fromSortableDecimal(stored: string): string {
  const negative = stored.startsWith("-");
  const digits = (negative ? complement(stored.slice(1)) : stored).replace(/^0+(?=\d)/, "");
  return negative ? `-${digits}` : digits;
}
