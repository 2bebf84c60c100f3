import { isTextual } from "../schema/column-types.ts";
import { isWideDecimal } from "../schema/decimal.ts";
import { refuse } from "../values/check.ts";
import type { Parameter } from "../values/encode.ts";
import { type ResultHints, resultHints } from "../values/rows.ts";
import { columnSql, type Selection, sourceSql, statementOf, targetOf } from "./select.ts";

const countHints: ResultHints = resultHints([["n", { kind: "whole" }]]);

export async function countRows(selection: Selection): Promise<number> {
  const target = targetOf(selection);
  const parameters: Parameter[] = [];
  const sql = `select count(*) as n ${sourceSql(selection, target.engine, parameters)}`;
  return (await target.run(statementOf(sql, parameters, countHints))).rows[0]!
    .n as number;
}

export async function anyRow(selection: Selection): Promise<boolean> {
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
  } group by ${column}${isPadded ? `, cast(${column} as binary)` : ""}`;
  const { rows } = await target.run(statementOf(sql, parameters, hints));
  return new Map(rows.map(({ v, n }) => [v, n as number]));
}

const numeric = ["integer", "bigint", "float", "decimal"];
const ordered = [...numeric, "string", "text", "enum", "date", "datetime"];

export async function aggregate(
  selection: Selection,
  operation: "sum" | "min" | "max",
  name: string,
): Promise<unknown> {
  const { table } = selection;
  const target = targetOf(selection);
  const column = table.column(name);
  if (!(operation === "sum" ? numeric : ordered).includes(column.kind)) {
    refuse(name, `a ${column.kind} field has no ${operation}`);
  }
  const parameters: Parameter[] = [];
  const operand = columnSql(table, target.engine, name);
  const source = sourceSql(selection, target.engine, parameters);
  if (
    operation === "sum" && target.engine === "sqlite" &&
    column.kind === "decimal"
  ) {
    // SQLite would add doubles. Whole numbers of the last place add exactly.
    const isWide = isWideDecimal(column);
    const sql = `select ${
      isWide ? operand : `sum(cast(round(${operand} * 1e${column.scale}) as integer))`
    } as n ${source}`;
    const hints = resultHints([["n", isWide ? column : { kind: "bigint" }]]);
    let total: bigint | undefined;
    for await (
      const rows of target.stream({ sql, parameters, hints }, 10_000)
    ) {
      for (const { n } of rows) {
        if (n !== null) {
          total = (total ?? 0n) + BigInt(String(n).replace(".", ""));
        }
      }
    }
    return total === undefined ? null : withPoint(total, column.scale!);
  }
  const hints = resultHints([[
    "n",
    column.kind === "integer" ? { kind: "whole" } : column,
  ]]);
  const sql = `select ${operation}(${operand}) as n ${source}`;
  return (await target.run(statementOf(sql, parameters, hints))).rows[0]!.n;
}

function withPoint(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  return (units < 0n ? "-" : "") +
    (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}
