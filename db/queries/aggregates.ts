import { sortable } from "../comparisons/compare.ts";
import { exactText } from "../comparisons/text.ts";
import { isNativeEnum, isTextual } from "../schema/column-types.ts";
import type { Engine } from "../schema/table.ts";
import { describe, refuse } from "../values/check.ts";
import { DecimalSum, withPoint } from "../values/decimals.ts";
import type { Parameter } from "../values/encode.ts";
import { identity } from "../values/identity.ts";
import { type ResultHints, resultHints, type ResultType } from "../values/rows.ts";
import { NUMERIC, ORDERED } from "./measures.ts";
import { columnSql, sourceSql, statementOf } from "./select.ts";
import { type Selection, targetOf } from "./selection.ts";

const countHints: ResultHints = resultHints([["n", { kind: "whole" }]]);

function countedSql({ table }: Selection, engine: Engine, name: unknown): string {
  if (name === undefined) return "*";
  if (typeof name === "string") return columnSql(table, engine, name);
  throw new TypeError(
    `Cannot count rows of "${table.name}": expected a field's name, got ${
      describe(name)
    } (a filter goes in where)`,
  );
}

export async function countRows(selection: Selection, name?: string): Promise<number> {
  const target = targetOf(selection);
  const parameters: Parameter[] = [];
  const counted = countedSql(selection, target.engine, name);
  const sql = `select count(${counted}) as n ${sourceSql(selection, target.engine, parameters)}`;
  return (await target.run(statementOf(sql, parameters, countHints))).rows[0]!
    .n as number;
}

export async function anyRow(selection: Selection, name?: string): Promise<boolean> {
  if (name !== undefined) return await countRows(selection, name) > 0;
  const target = targetOf(selection);
  const parameters: Parameter[] = [];
  const sql = `select 1 as n ${sourceSql(selection, target.engine, parameters)} limit 1`;
  return (await target.run(statementOf(sql, parameters, countHints))).rows
    .length > 0;
}

export async function countGroups(
  selection: Selection,
  name: string,
): Promise<Map<unknown, number>> {
  const { table } = selection;
  const target = targetOf(selection);
  const hints = resultHints([["v", table.column(name)], ...countHints.types]);
  const column = columnSql(table, target.engine, name);
  // MySQL's collation ignores trailing spaces.
  const isPadded = target.engine === "mysql" && isTextual(table.column(name).kind);
  const parameters: Parameter[] = [];
  const sql = `select ${column} as v, count(*) as n ${
    sourceSql(selection, target.engine, parameters)
  } group by ${column}${isPadded ? `, ${exactText(column)}` : ""}`;
  const { rows } = await target.run(statementOf(sql, parameters, hints));
  // Several stored values may be read as one.
  const groups = new Map<unknown, [unknown, number]>();
  for (const { v, n } of rows) {
    const key = identity(v);
    groups.set(key, [v, (groups.get(key)?.[1] ?? 0) + (n as number)]);
  }
  return new Map(groups.values());
}

export async function aggregate(
  selection: Selection,
  operation: "sum" | "min" | "max",
  name: string,
): Promise<unknown> {
  const { table } = selection;
  const target = targetOf(selection);
  const column = table.column(name);
  if (!(operation === "sum" ? NUMERIC : ORDERED).includes(column.kind)) {
    refuse(name, `a ${column.kind} field has no ${operation}`);
  }
  const { engine } = target;
  const parameters: Parameter[] = [];
  const operand = columnSql(table, engine, name);
  const source = sourceSql(selection, engine, parameters);
  const read = async (result: string, type: ResultType) => {
    const statement = statementOf(
      `select ${result} ${source}`,
      parameters,
      resultHints([["n", type]]),
    );
    return (await target.run(statement)).rows[0]!.n;
  };
  if (operation === "sum" && engine === "sqlite" && column.kind === "decimal") {
    // SQLite would add doubles. Whole numbers of the last place add exactly.
    const isShort = column.precision! <= 15;
    const units = `sum(cast(round(${operand} * 1e${column.scale}) as integer))`;
    const sql = `select ${isShort ? units : operand} as n ${source}`;
    const hints = resultHints([["n", isShort ? { kind: "bigint" } : column]]);
    const total = new DecimalSum();
    for await (const rows of target.stream({ sql, parameters, hints }, 10_000)) {
      for (const { n } of rows) {
        if (n !== null) total.add(isShort ? withPoint(n as bigint, column.scale!) : n as string);
      }
    }
    return total.value;
  }
  if (engine === "mysql" && isNativeEnum(engine, column)) {
    // MySQL sorts its enums by position and would compare them as text.
    const position = await read(`${operation}(cast(${operand} as unsigned)) as n`, {
      kind: "whole",
    });
    return position === null ? null : column.values![position as number - 1] ?? "";
  }
  const type = column.kind === "integer" ? { kind: "whole" as const } : column;
  return read(`${operation}(${sortable(engine, column, operand)}) as n`, type);
}
