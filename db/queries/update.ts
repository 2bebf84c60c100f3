import { placeholder } from "../connections/raw.ts";
import { currentTarget } from "../connections/scope.ts";
import { isWideDecimal } from "../schema/decimal.ts";
import { quoteName } from "../schema/names.ts";
import type { ColumnSchema, Engine } from "../schema/table.ts";
import { refuse } from "../values/check.ts";
import { encodeStored, type Parameter } from "../values/encode.ts";
import { countRows } from "./aggregates.ts";
import { checkObject } from "./conditions.ts";
import { advanceSequence } from "./insert.ts";
import { isSliced, type Selection, statementOf, tableSql, whereSql } from "./select.ts";

function assertTargeted(selection: Selection, action: string): void {
  const fail = (problem: string) => {
    throw new TypeError(
      `Cannot ${action} rows of "${selection.table.name}": ${problem}`,
    );
  };
  if (!selection.conditions.length) {
    fail("the query has no filter (say everyRow() to mean all)");
  }
  if (isSliced(selection)) {
    fail('the query has a limit or offset (use it as an "in" subquery)');
  }
}

type Assign = (engine: Engine, column: ColumnSchema, value: string) => string;

async function assign(
  selection: Selection,
  values: unknown,
  expression: Assign,
): Promise<number> {
  assertTargeted(selection, "update");
  const { table } = selection;
  const target = currentTarget(table.database);
  const { engine } = target;
  const parameters: Parameter[] = [];
  const assignments = [];
  let setsCounted = false;
  for (const [name, value] of Object.entries(checkObject(table, values))) {
    const column = table.column(name);
    if (value === undefined) continue;
    if (column.autoIncrement) setsCounted = true;
    const bound = placeholder(
      engine,
      parameters,
      encodeStored(engine, column, value),
    );
    assignments.push(
      `${quoteName(engine, name)} = ${expression(engine, column, bound)}`,
    );
  }
  if (!assignments.length) return countRows(selection);
  const sql = `update ${tableSql(table, engine)} set ${assignments.join(", ")}${
    whereSql(selection, engine, parameters)
  }`;
  const { affected } = await target.run(statementOf(sql, parameters));
  if (setsCounted) await advanceSequence(table);
  return affected;
}

export function updateRows(
  selection: Selection,
  values: unknown,
): Promise<number> {
  return assign(selection, values, (_engine, _column, value) => value);
}

export async function incrementRows(
  selection: Selection,
  amounts: unknown,
): Promise<number> {
  for (const [name, amount] of Object.entries(checkObject(selection.table, amounts))) {
    if (amount === null) refuse(name, "adding null would erase the value");
  }
  return await assign(selection, amounts, (engine, column, amount) => {
    const { name, kind, precision, scale } = column;
    const current = quoteName(engine, name);
    if (kind === "integer" || kind === "float") return `${current} + ${amount}`;
    // These are bound as text, which MySQL would add as a double.
    if (kind === "bigint") {
      return `${current} + ${engine === "mysql" ? `cast(${amount} as signed)` : amount}`;
    }
    if (kind !== "decimal") {
      refuse(name, `a ${kind} field cannot be incremented`);
    }
    if (engine !== "sqlite") {
      return `${current} + cast(${amount} as decimal(${precision}, ${scale}))`;
    }
    if (isWideDecimal(column)) {
      refuse(name, "SQLite cannot add to a decimal of more than 15 digits");
    }
    return `round(${current} + ${amount}, ${scale})`;
  });
}

export async function deleteRows(selection: Selection): Promise<number> {
  assertTargeted(selection, "delete");
  const target = currentTarget(selection.table.database);
  const parameters: Parameter[] = [];
  const sql = `delete from ${tableSql(selection.table, target.engine)}${
    whereSql(selection, target.engine, parameters)
  }`;
  return (await target.run(statementOf(sql, parameters))).affected;
}
