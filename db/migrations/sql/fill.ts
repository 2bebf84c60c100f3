import { parseValue } from "../detect/values.ts";
import { MigrationError, reasonOf } from "../error.ts";
import type { MigrationOperation } from "../format.ts";

/** A fill may be written by hand, and each engine would round or misread it in its own way. */
export function withCheckedFill(operation: MigrationOperation): MigrationOperation {
  if (!("fill" in operation) || !operation.fill || "now" in operation.fill) return operation;
  const { table, column, fill } = operation;
  try {
    return { ...operation, fill: parseValue(column, String(fill.value)) };
  } catch (cause) {
    throw new MigrationError(`Cannot fill ${table}.${column.name}: ${reasonOf(cause)}`, { cause });
  }
}
