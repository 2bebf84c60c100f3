import { placeholder } from "../connections/raw.ts";
import { currentTarget } from "../connections/scope.ts";
import { isWideDecimal } from "../schema/decimal.ts";
import { quoteName } from "../schema/names.ts";
import type { Engine } from "../schema/table.ts";
import { checkObject } from "../tables/arguments.ts";
import { nowFor, type TableField } from "../tables/table-info.ts";
import { refuse } from "../values/check.ts";
import { encodeCompared, encodeStored, type Parameter } from "../values/encode.ts";
import type { Row } from "../values/rows.ts";
import { countRows } from "./aggregates.ts";
import { statementOf, tableSql, whereSql } from "./select.ts";
import { isSliced, type Selection } from "./selection.ts";
import { runWithOwnKeys } from "./sequence.ts";

export function assertTargeted(selection: Selection, action: string): void {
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

/** Writes what follows "=" for a field, and binds the value. */
type Assign = (
  engine: Engine,
  field: TableField,
  value: unknown,
  parameters: Parameter[],
) => string;

const replace: Assign = (engine, field, value, parameters) =>
  placeholder(engine, parameters, encodeStored(engine, field, value));

const add: Assign = (engine, field, value, parameters) => {
  const { name, kind, precision, scale } = field;
  if (value === null) refuse(name, "adding null would erase the value");
  // An unsigned column can be lessened too.
  const encode = field.native && kind !== "decimal" ? encodeCompared : encodeStored;
  const amount = placeholder(engine, parameters, encode(engine, field, value));
  const current = quoteName(engine, field.columnName);
  if (kind === "integer" || kind === "float") return `${current} + ${amount}`;
  // These are bound as text, which MySQL would add as a double.
  if (kind === "bigint") {
    return `${current} + ${engine === "mysql" ? `cast(${amount} as signed)` : amount}`;
  }
  if (kind !== "decimal") refuse(name, `a ${kind} field cannot be incremented`);
  if (engine === "postgres") return `${current} + ${amount}::numeric`;
  if (engine === "mysql") {
    return `${current} + cast(${amount} as decimal(${precision ?? 65}, ${scale ?? 30}))`;
  }
  if (isWideDecimal(field)) refuse(name, "SQLite cannot add to a decimal of more than 15 digits");
  return precision! <= 15
    ? `round(${current} + ${amount}, ${scale})`
    : `crax_add(${current}, ${amount})`;
};

/** The present time for each of the fields that the values leave out. */
export function touches(fields: readonly TableField[], values: Row): Row {
  const now = new Date();
  const missing = fields.filter(({ name }) => values[name] === undefined);
  return Object.fromEntries(missing.map((field) => [field.name, nowFor(field, now)]));
}

async function assign(
  selection: Selection,
  given: unknown,
  { expression, touched }: { expression: Assign; touched: readonly TableField[] },
): Promise<number> {
  assertTargeted(selection, "update");
  const { table } = selection;
  const values = checkObject(table, given);
  const target = currentTarget(table.database);
  const { engine } = target;
  const parameters: Parameter[] = [];
  const assignments: string[] = [];
  const write = (row: Row, expression: Assign) => {
    for (const [name, value] of Object.entries(row)) {
      const field = value === undefined ? table.column(name) : table.writable(name);
      if (value === undefined) continue;
      assignments.push(
        `${quoteName(engine, field.columnName)} = ${expression(engine, field, value, parameters)}`,
      );
    }
  };
  write(values, expression);
  if (!assignments.length) return countRows(selection);
  if (touched.length) write(touches(touched, values), replace);
  const sql = `update ${tableSql(table, engine)} set ${assignments.join(", ")}${
    whereSql(selection, engine, parameters)
  }`;
  const statement = statementOf(sql, parameters);
  const setsKey = table.autoColumn && values[table.autoColumn.name] !== undefined;
  return (await (setsKey ? runWithOwnKeys(table, statement) : target.run(statement))).affected;
}

export function updateRows(
  selection: Selection,
  values: unknown,
  touched: readonly TableField[] = selection.table.touched,
): Promise<number> {
  return assign(selection, values, { expression: replace, touched });
}

export function incrementRows(selection: Selection, amounts: unknown): Promise<number> {
  return assign(selection, amounts, { expression: add, touched: selection.table.touched });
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
