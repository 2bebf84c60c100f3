import { isTextual } from "../schema/column-types.ts";
import { isWideDecimal } from "../schema/decimal.ts";
import type { Engine } from "../schema/table.ts";
import type { TableField } from "../tables/table-info.ts";
import { refuse } from "../values/check.ts";
import { isMysqlShape } from "../values/native.ts";
import { nearest } from "../values/nearest.ts";
import { plain, through } from "./plain.ts";
import { type Comparer, either, NO_ROW, type Operator, type Site } from "./site.ts";
import { booleans, sqliteDecimals, uuids } from "./spellings.ts";
import { sqliteTimeOrder, sqliteTimes } from "./sqlite-times.ts";
import { mysqlText } from "./text.ts";
import { serverTimes, zeroDateDigits } from "./times.ts";

// With no `native`, a value is bound as it is read.
const asText = through(({ left, field }) => ({
  left: `${left}::text`,
  field: { ...field, native: undefined },
}));
const asBytes = through(({ left }) => ({ left: `cast(${left} as binary)` }));
const asTimeOfDay = through(({ left, field }) => ({
  left: `crax_time(${left})`,
  field: { ...field, native: undefined },
}));

/** PostgreSQL has no "=" for these, or one that compares only their sizes. */
const WITHOUT_EQUALITY = /^(xml|json|jsonpath|point|polygon|path|box|circle)\b/i;

const lacksEquality = ({ kind, native }: TableField) =>
  kind === "other" && WITHOUT_EQUALITY.test(native?.postgres ?? "");

function comparerOf({ engine, field }: Site): Comparer {
  const { kind } = field;
  const native = field.native?.[engine];
  if (engine === "postgres") {
    if (lacksEquality(field)) return asText;
    return kind === "datetime" ? serverTimes : plain;
  }
  if (kind === "uuid") return uuids;
  if (kind === "boolean") return booleans;
  if (engine === "mysql") {
    if (kind === "other" && (isMysqlShape(field) || /^bit\b/i.test(native!))) return asBytes;
    return kind === "datetime" ? serverTimes : isTextual(kind) ? mysqlText : plain;
  }
  if (kind === "datetime" || kind === "date") return sqliteTimes;
  if (kind === "time" && native !== undefined) return asTimeOfDay;
  return kind === "decimal" && field.scale !== undefined && !isWideDecimal(field)
    ? sqliteDecimals
    : plain;
}

/** SQL that compares a column, as it is read, with any value of its type. */
export function compare(site: Site, operator: Operator, value: unknown): string {
  const zero = zeroDateDigits(site, value);
  if (zero !== undefined) return `${site.left} + 0 ${operator} ${zero}`;
  const neighbour = nearest(site.engine, site.field, value);
  if (!neighbour) {
    // PostgreSQL can hold it, and takes it for the greatest number.
    if (
      operator !== "=" && (Number.isNaN(value) || value === "NaN" && site.field.kind === "decimal")
    ) {
      refuse(site.field.name, "NaN has no order");
    }
    return comparerOf(site).one(site, operator, value);
  }
  if (operator === "=") return NO_ROW;
  const [less, greater] = neighbour.isLess ? ["<=", ">"] as const : ["<", ">="] as const;
  return comparerOf(site).one(site, operator[0] === "<" ? less : greater, neighbour.value);
}

/** SQL that is true where the column, as it is read, equals one of the values. */
export function compareAny(site: Site, values: readonly unknown[]): string {
  const parts = new Set<string>();
  const possible = values.filter((value) => {
    if (zeroDateDigits(site, value) === undefined) return !nearest(site.engine, site.field, value);
    parts.add(compare(site, "=", value));
  });
  if (possible.length) parts.add(comparerOf(site).many(site, possible));
  return parts.size ? either([...parts]) : NO_ROW;
}

/** The column as something that sorts in the order of the values that are read from it. */
export function sortable(engine: Engine, field: TableField, left: string): string {
  if (engine === "postgres") return lacksEquality(field) ? `${left}::text` : left;
  const isTime = field.kind === "datetime" || field.kind === "date";
  return engine === "sqlite" && isTime ? sqliteTimeOrder(field, left) : left;
}

/** The column as something that the driver gives unchanged. */
export function readable(engine: Engine, field: TableField, left: string): string {
  return engine === "mysql" && isMysqlShape(field) ? `cast(${left} as binary)` : left;
}
