import { defaultLiteral } from "../../schema/literals.ts";
import { quoteName, quoteTable, withIdentifiers } from "../../schema/names.ts";
import type { ColumnDefault, ColumnSchema, Engine } from "../../schema/table.ts";
import type { Operation } from "../format.ts";
import { describeType } from "../plan/describe.ts";
import { fillsItself } from "../plan/table.ts";
import { conversion } from "./native-conversions.ts";
import { forEngine, type Guard } from "./step.ts";

export function fillLiteral(
  engine: Engine,
  { column, fill }: { column: ColumnSchema; fill?: ColumnDefault },
): string | undefined {
  return defaultLiteral(engine, { ...column, default: fill, defaultSql: undefined });
}

/** MySQL would invent a value for the existing rows, so the lack of one is checked first. */
export function addColumnGuards(engine: Engine, operation: Operation<"addColumn">): Guard[] {
  const { table, column, fill } = operation;
  if (fill || column.nullable || fillsItself(column)) return [];
  return [{
    query: `select 1 from ${quoteTable(engine, table)}`,
    problem: `"${table}" has rows and the migration has no value for their "${column.name}"`,
  }];
}

export interface ColumnChange {
  /** The new value, in terms of the old row. */
  sql: string;
  /** Whether the engine's own change of type would not give that value. */
  computed: boolean;
  fill: string | undefined;
  guards: Guard[];
}

/** What an `alterColumn` does to the values, and the checks that none is lost. */
export function columnChange(
  engine: Engine,
  { operation, from }: { operation: Operation<"alterColumn">; from: ColumnSchema },
): ColumnChange {
  const { table, column: to, using } = operation;
  const value = quoteName(engine, to.name);
  const guard = (condition: string, problem: string): Guard => ({
    query: `select 1 from ${quoteTable(engine, table)} where ${condition}`,
    problem: `"${table}.${to.name}" ${problem}`,
  });
  const becomesRequired = from.nullable && !to.nullable;
  const fill = fillLiteral(engine, operation) ??
    (becomesRequired && to.defaultSql ? defaultLiteral(engine, to) : undefined);
  if (using) {
    const sql = `(${withIdentifiers(engine, forEngine(engine, using))})`;
    const nulls = to.nullable || fill ? [] : [guard(`${sql} is null`, "would hold nulls")];
    return { sql, computed: true, fill, guards: nulls };
  }
  const found = conversion({ engine, value, from, to });
  const type = describeType(to);
  const unfit = to.kind === "enum" ? "is not a member of the enum" : `does not fit ${type}`;
  const guards = found?.unfit.map((sql) => guard(sql, `holds a value that ${unfit}`)) ?? [
    guard(
      `${value} is not null`,
      `holds values and only a "using" expression can turn ${describeType(from)} into ${type}`,
    ),
  ];
  if (becomesRequired && !fill) {
    guards.push(guard(`${value} is null`, "holds nulls and the migration has no value for them"));
  }
  return { sql: found?.sql ?? "null", computed: found?.computed ?? !found, fill, guards };
}
