import { isWideDecimal } from "../schema/decimal.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import type { ResultType } from "./rows.ts";

/** SQLite holds a wide decimal as padded text, which means nothing beside any other number. */
export function assertStoredAlike(
  engine: Engine,
  one: ResultType | undefined,
  other: ResultType | undefined,
): void {
  if (engine !== "sqlite" || !one || !other) return;
  if (one.precision === other.precision && one.scale === other.scale) return;
  if (![one, other].some((type) => isWideDecimal(type as ColumnSchema))) return;
  throw new TypeError(
    "Cannot mix a decimal of more than 15 digits with another type: SQLite stores it as text",
  );
}
