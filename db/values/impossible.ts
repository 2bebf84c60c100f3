import type { ColumnSchema } from "../schema/table.ts";
import { canonical } from "./check.ts";

function hasRightType({ kind }: ColumnSchema, value: unknown): boolean {
  switch (kind) {
    case "string":
    case "text":
    case "uuid":
      return typeof value === "string";
    case "integer":
      return Number.isInteger(value);
    case "bigint":
      return typeof value === "bigint";
    // Another spelling, such as "1e2", may mean a number that a row does hold.
    case "decimal":
      return typeof value === "string" && /^[+-]?\d+(\.\d+)?$/.test(value);
    case "date":
      return typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value);
    case "datetime":
      return value instanceof Date && !Number.isNaN(value.getTime());
    default:
      return false;
  }
}

/** Whether a value is of the column's type and yet no row can hold it, like many an id from a URL. */
export function isImpossible(column: ColumnSchema, value: unknown): boolean {
  if (!hasRightType(column, value)) return false;
  try {
    canonical(column, value, false);
    return false;
  } catch {
    return true;
  }
}
