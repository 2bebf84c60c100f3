import { ENUM_LENGTH, takesCollation } from "../../schema/column-types.ts";
import { constraintName } from "../../schema/names.ts";
import type { ColumnSchema, ColumnType, Engine } from "../../schema/table.ts";
import { defaultOf, describeDefault } from "./defaults.ts";
import type { LiveColumn, LiveTable } from "./live.ts";
import { readingsOf, withNative } from "./readings.ts";
import type { Sample } from "./samples.ts";
import { stringsIn } from "./tokens.ts";

/** The collation that Crax gives to text. */
export const OWN_COLLATION = { sqlite: "binary", postgres: "C", mysql: "utf8mb4_bin" };

/** The collation of a column whose field names none. */
export function impliedCollation(engine: Engine, type: ColumnType): string {
  return engine !== "postgres" || takesCollation(engine, type) ? OWN_COLLATION[engine] : "default";
}

export function enumCheckOf(table: LiveTable, column: string) {
  const name = constraintName(table.name, [column], "enum");
  return table.constraints.filter((check) => check.type === "check").find((c) => c.name === name);
}

/** The members that a column is held to, by its type or by the check that Crax writes. */
export function membersOf(engine: Engine, [table, live]: [LiveTable, LiveColumn]) {
  const check = enumCheckOf(table, live.name);
  return live.members ?? (check && stringsIn(check.sql, engine));
}

/** The type that `preferred` or the declaration gives, as far as the values allow. */
export async function chooseType(
  engine: Engine,
  { table, live, sample, preferred }: {
    table: LiveTable;
    live: LiveColumn;
    sample: Sample;
    preferred?: ColumnType;
  },
): Promise<ColumnType> {
  const readings = readingsOf(engine, live);
  const values = membersOf(engine, [table, live]);
  if (values?.length && readings[0]!.length === ENUM_LENGTH) {
    return withNative(engine, [{ kind: "enum", values }, live]);
  }
  if (preferred) readings.unshift(withNative(engine, [preferred, live]));
  for (const type of readings.slice(0, -1)) if (await sample.fits(type)) return type;
  return readings.at(-1)!;
}

/** A live column as a field of this type describes it. */
export function describeColumn(
  engine: Engine,
  { live, type, isView }: { live: LiveColumn; type: ColumnType; isView: boolean },
): ColumnSchema {
  const { name, collation, nullable, autoIncrement, generated, updateNow } = live;
  const column: ColumnSchema = { name, ...type, nullable };
  const holdsText = ["string", "text", "enum", "uuid", "array", "other"].includes(type.kind);
  if (holdsText && collation && collation !== impliedCollation(engine, type)) {
    column.collation = { [engine]: collation };
  }
  if (isView) return column;
  // To MySQL, null asks for the next number.
  if (engine === "mysql" && live.type.endsWith(" auto_increment")) column.defaultSql = "null";
  const sql = defaultOf(engine, live);
  return {
    ...column,
    ...sql && describeDefault(engine, [column, sql]),
    autoIncrement,
    generated,
    updateNow: updateNow && type.kind === "datetime",
  };
}
