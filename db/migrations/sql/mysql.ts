import { columnDefinition } from "../../schema/column-definition.ts";
import { quoteName } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import type { MigrationConstraint, Operation } from "../format.ts";
import { columnsOf, type Table, withKeyedNumbering } from "../plan/table.ts";
import { addColumnGuards, columnChange } from "./column-change.ts";
import { addClause, alterTable, enumClauses } from "./constraints.ts";
import type { Guard, Statement } from "./step.ts";
import type { TableChange } from "./table-change.ts";

const engine = "mysql";
const quote = (name: string) => quoteName(engine, name);
const SCRATCH = "_crax_new";

function alter(table: string, ...clauses: string[]): Statement[] {
  return alterTable(engine, { table, clauses });
}

function guarded([first, ...rest]: Statement[], guards: Guard[]): Statement[] {
  return [{ ...first!, guards }, ...rest];
}

function modify(column: ColumnSchema): string {
  return `modify ${columnDefinition(engine, column)}`;
}

function columnOf(table: Table, name: string): ColumnSchema {
  return table.columns.find((column) => column.name === name)!;
}

function dropClause({ type, name }: MigrationConstraint): string {
  if (type === "primaryKey") return "drop primary key";
  const noun = { unique: "index", index: "index", check: "constraint", foreignKey: "foreign key" };
  return `drop ${noun[type]} ${quote(name)}`;
}

function addColumn(operation: Operation<"addColumn">, change: TableChange): Statement[] {
  const { table, fill } = operation;
  const column = columnOf(change.after, operation.column.name);
  const add = (column: ColumnSchema) => `add column ${columnDefinition(engine, column)}`;
  if (operation.column.autoIncrement) {
    return [
      ...alter(table, add(operation.column), `add unique ${SCRATCH} (${quote(column.name)})`),
      ...alter(table, modify(column), `drop index ${SCRATCH}`),
    ];
  }
  const checks = enumClauses(engine, change).add;
  return guarded([
    ...alter(table, add({ ...column, default: fill ?? column.default }), ...checks),
    ...(fill ? alter(table, modify(column)) : []),
  ], addColumnGuards(engine, operation));
}

function alterColumn(operation: Operation<"alterColumn">, change: TableChange): Statement[] {
  const { table } = operation;
  const from = columnOf(change.before, operation.column.name);
  const to = columnOf(change.after, from.name);
  const name = quote(to.name);
  const { sql, computed, fill, guards } = columnChange(engine, { operation, from });
  const { drop, add } = enumClauses(engine, change);
  if (from.kind === "datetime" && !computed) {
    // An adopted column may be finer than the type that MODIFY gives it.
    guards.push({
      query: `select 1 from ${quote(table)} where microsecond(${name}) % 1000 <> 0`,
      problem: `"${table}.${to.name}" holds microseconds that would be cut`,
    });
  }
  // The update is part of the step that relies on it, so that a resumed run covers newer rows too.
  const afterUpdate = (assignment: string, ...clauses: string[]) =>
    alter(table, ...clauses).map((step) => ({
      ...step,
      action: `update ${quote(table)} set ${assignment};\n${step.action}`,
    }));
  if (!computed) {
    const altered = alter(table, ...drop, modify(fill ? { ...to, nullable: true } : to), ...add);
    const filled = fill ? afterUpdate(`${name} = ${fill} where ${name} is null`, modify(to)) : [];
    return guarded([...altered, ...filled], guards);
  }
  // The old values stay in place until the last statement swaps in the computed ones.
  const scratch = {
    ...to,
    name: SCRATCH,
    nullable: true,
    autoIncrement: false,
    default: undefined,
  };
  const others = { ...change.before, columns: change.before.columns.filter((c) => c !== from) };
  const keys = change.before.constraints.filter((constraint) =>
    constraint.type === "check" ||
    constraint.type !== "foreignKey" && columnsOf(constraint).includes(to.name)
  );
  const swap = afterUpdate(
    `${SCRATCH} = ${fill ? `coalesce(${sql}, ${fill})` : sql}`,
    ...enumClauses(engine, { before: change.before, after: others }).drop,
    ...keys.map(dropClause),
    `drop column ${name}`,
    `change ${SCRATCH} ${columnDefinition(engine, to)}`,
    ...keys.map((constraint) => addClause(engine, { table: change.after, constraint })),
    ...enumClauses(engine, { before: others, after: change.after }).add,
  );
  const prepare = alter(table, `add column ${columnDefinition(engine, scratch)} after ${name}`);
  return [...guarded(prepare, guards), ...guarded(swap, guards)];
}

function constraintStatements({ operation, before, after }: TableChange): Statement[] {
  const { table } = operation;
  const lacking = (one: Table, other: Table) =>
    one.constraints.filter(({ name }) => !other.constraints.some((kept) => kept.name === name));
  const [old] = lacking(before, after);
  const [added] = lacking(after, before);
  if (old && added) {
    if (old.type === "primaryKey") return [];
    if (old.type === "unique" || old.type === "index") {
      return alter(table, `rename index ${quote(old.name)} to ${quote(added.name)}`);
    }
  }
  const numbering = after.columns
    .filter(({ name, autoIncrement }) => !autoIncrement !== !columnOf(before, name).autoIncrement)
    .map(modify);
  return [
    ...(old ? alter(table, ...numbering, dropClause(old)) : []),
    ...(added
      ? alter(table, addClause(engine, { table: after, constraint: added }), ...numbering)
      : []),
  ];
}

export function mysqlStatements({ operation, before, after }: TableChange): Statement[] {
  const change = {
    operation,
    before: withKeyedNumbering(before),
    after: withKeyedNumbering(after),
  };
  const { table } = operation;
  const { drop, add } = enumClauses(engine, change);
  switch (operation.op) {
    case "renameTable":
      return [
        ...alter(table, `rename to ${quote(operation.to)}`),
        ...alter(operation.to, ...drop, ...add),
      ];
    case "renameColumn":
      return [
        ...alter(table, ...drop),
        ...alter(table, `rename column ${quote(operation.name)} to ${quote(operation.to)}`),
        ...alter(table, ...add),
      ];
    case "dropColumn":
      return alter(table, ...drop, `drop column ${quote(operation.name)}`);
    case "addColumn":
      return addColumn(operation, change);
    case "alterColumn":
      return alterColumn(operation, change);
    default:
      return constraintStatements(change);
  }
}
