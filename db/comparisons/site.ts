import { quoteName, quoteTable } from "../schema/names.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField } from "../tables/table-info.ts";
import type { Parameter } from "../values/encode.ts";

export type Ordering = "<" | "<=" | ">" | ">=";
export type Operator = "=" | Ordering;

/** Where a comparison is being written. */
export interface Site {
  engine: Engine;
  field: TableField;
  /** The SQL for the column. */
  left: string;
  /** Adds a parameter and gives its placeholder. Call it in the order of the SQL. */
  bind(value: Parameter): string;
  /** On MySQL, whether the column's collation decides which texts are equal. */
  byCollation?: boolean;
}

/** How one kind of column meets values that a row can hold. */
export interface Comparer {
  one(site: Site, operator: Operator, value: unknown): string;
  /** Equality with any of at least one value. */
  many(site: Site, values: readonly unknown[]): string;
}

export const NO_ROW = "1 = 0";

/** Up to this many values are each a range of an index. Longer lists test a computed value. */
export const MOST_RANGES = 100;

export function either(conditions: readonly string[]): string {
  return conditions.length === 1 ? conditions[0]! : `(${conditions.join(" or ")})`;
}

/**
 * On SQLite, the first value of the column, which shows how the table's owner stores it. Where an
 * index starts with the column it is the least, and numbers are less than text.
 */
export function sampleSql({ field }: Site): string {
  const name = quoteName("sqlite", field.columnName);
  return `(select ${name} from ${
    quoteTable("sqlite", field.tableName)
  } where ${name} is not null limit 1)`;
}
