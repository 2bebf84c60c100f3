import { columnClauses } from "../../schema/column-definition.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteTable } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import type { MigrationConstraint, Operation } from "../format.ts";
import { DescribedTable } from "../live/mysql-described.ts";
import { MysqlTable } from "../live/mysql-table.ts";
import { inCatalogue } from "../live/mysql-text.ts";
import { expressionsOf, mentions } from "../plan/expressions.ts";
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

/** Such a table takes a foreign key and forgets it, and one that refers to it fails late. */
function withoutForeignKeys(table: string): Guard {
  return {
    query: `select 1 from information_schema.tables where ${inCatalogue(table)} ` +
      "and (engine in ('MyISAM', 'Aria', 'MEMORY') or create_options like '%partitioned%')",
    problem: `"${table}" is partitioned or has a storage engine without foreign keys`,
  };
}

interface Fitting {
  /** The tables that its new foreign keys refer to. */
  targets?: string[];
  /** An update that is a part of the step, so that a resumed run covers newer rows too. */
  update?: { column: string; value: string; onlyNulls?: boolean };
}

/** An ALTER TABLE whose clauses come from the server's definitions where there is a connection. */
export function fitted(
  table: Table,
  clauses: (definitions: DescribedTable) => string[],
  { targets, update }: Fitting = {},
): Statement {
  const name = quoteTable(engine, table.name);
  function sql(definitions: DescribedTable): string {
    const altering = `alter table ${name} ${[...new Set(clauses(definitions))].join(", ")}`;
    if (!update) return altering;
    const pinned = definitions.stamped(table).filter((column) => column !== update.column)
      .map((column) => `, ${quote(column)} = ${quote(column)}`).join("");
    const column = quote(update.column);
    const where = update.onlyNulls ? ` where ${column} is null` : "";
    return `update ${name} set ${column} = ${update.value}${pinned}${where};\n${altering}`;
  }
  return {
    ...targets?.length &&
      { guards: [table.name, ...targets].map(withoutForeignKeys), isForeseeable: true },
    action: sql(new DescribedTable()),
    defines: table.name,
    fit: async (live) => sql(await MysqlTable.read(live, table, targets)),
  };
}

function columnOf(table: Table, name: string): ColumnSchema {
  return table.columns.find((column) => column.name === name)!;
}

function dropClause({ type, name }: MigrationConstraint): string {
  if (type === "primaryKey") return "drop primary key";
  const noun = { unique: "index", index: "index", check: "constraint", foreignKey: "foreign key" };
  return `drop ${noun[type]} ${quote(name)}`;
}

/** MODIFY takes a whole definition, and a file has only the description to write it from. */
function asDescribed(table: string, column: ColumnSchema): Guard {
  const { type, collation, update, default: fallback } = columnClauses(engine, column);
  const text = (value: string) => stringLiteral(engine, value);
  const surprises = [
    "column_comment <> ''",
    `(extra like '%on update%') <> ${Number(Boolean(update))}`,
    `(column_type like '%unsigned%') <> ${Number(/unsigned/i.test(type))}`,
    column.kind !== "json" && `data_type <> ${text(/^\w*/.exec(type)![0].toLowerCase())}`,
    collation && `collation_name <> ${text(collation.split(" ").at(-1)!)}`,
    !fallback && "column_default <> 'NULL'",
  ];
  return {
    query: `select 1 from information_schema.columns where ${inCatalogue(table)} ` +
      `and column_name = ${text(column.name)} and (${surprises.filter(Boolean).join(" or ")})`,
    problem:
      `"${table}.${column.name}" differs from its description in a way that only migrate can keep`,
  };
}

function addColumn(operation: Operation<"addColumn">, change: TableChange): Statement[] {
  const { before, after } = change;
  const column = columnOf(after, operation.column.name);
  const settle = (...more: string[]) =>
    fitted(after, (t) => [`modify ${t.define(column)}`, ...more]);
  if (operation.column.autoIncrement) {
    const key = `add unique ${SCRATCH} (${quote(column.name)})`;
    return [
      fitted(before, (t) => [...t.addColumn(column, { numbering: "auto_increment" }), key]),
      settle(`drop index ${SCRATCH}`),
    ];
  }
  const { fill } = operation;
  const once = fill &&
    { default: columnClauses(engine, { ...column, default: fill, defaultSql: undefined }).default };
  const add = fitted(
    before,
    (t) => [...t.addColumn(column, once), ...enumClauses(engine, change).add],
  );
  return [{ ...add, guards: addColumnGuards(engine, operation) }, ...fill ? [settle()] : []];
}

/** The old values stay in place until the last statement swaps in the computed ones. */
function replaceColumn(
  { before, after }: TableChange,
  { edit, value }: { edit: { from: ColumnSchema; to: ColumnSchema }; value: string },
): Statement[] {
  const name = quote(edit.to.name);
  const others = { ...before, columns: before.columns.filter((c) => c !== edit.from) };
  const keys = before.constraints.filter((key) =>
    key.type === "check" || key.type !== "foreignKey" &&
      (columnsOf(key).includes(edit.to.name) ||
        expressionsOf(key).some((sql) => mentions(sql, edit.to.name)))
  );
  const prepare = fitted(
    before,
    (t) => [`add column ${SCRATCH} ${t.typeOf(edit)} null after ${name}`],
  );
  const swap = fitted(before, (t) => [
    ...enumClauses(engine, { before, after: others }).drop,
    ...keys.flatMap((key) => t.drop(key, dropClause(key))),
    `drop column ${name}`,
    `change ${SCRATCH} ${t.redefine(edit)}`,
    ...keys.flatMap((key) => t.add(key, addClause(engine, { table: after, constraint: key }))),
    ...enumClauses(engine, { before: others, after }).add,
  ], { update: { column: SCRATCH, value } });
  return [prepare, swap];
}

function alterColumn(operation: Operation<"alterColumn">, change: TableChange): Statement[] {
  const { before, after } = change;
  const from = columnOf(before, operation.column.name);
  const edit = { from, to: columnOf(after, from.name) };
  const { sql, computed, fill, guards } = columnChange(engine, { operation, from });
  const assumes = [asDescribed(before.name, from)];
  if (computed) {
    const value = fill ? `coalesce(${sql}, ${fill})` : sql;
    const [prepare, swap] = replaceColumn(change, { edit, value });
    return [{ ...prepare!, guards, assumes }, { ...swap!, guards }];
  }
  const { drop, add } = enumClauses(engine, change);
  const modify = fitted(
    before,
    (t) => [...drop, `modify ${t.redefine(edit, fill ? { required: "" } : {})}`, ...add],
  );
  const update = { column: from.name, value: fill!, onlyNulls: true };
  const { required } = columnClauses(engine, edit.to);
  const require = () =>
    fitted(after, (t) => [`modify ${t.redefine(edit, { required })}`], { update });
  return [{ ...modify, guards, assumes }, ...fill ? [require()] : []];
}

function constraintStatements({ before, after }: TableChange): Statement[] {
  const lacking = (one: Table, other: Table) =>
    one.constraints.filter(({ name }) => !other.constraints.some((kept) => kept.name === name));
  const [old] = lacking(before, after);
  const [added] = lacking(after, before);
  if (old && added) {
    if (old.type === "primaryKey") return [];
    if (old.type === "unique" || old.type === "index") {
      return [fitted(before, (t) => [t.renameIndex(old, added)])];
    }
  }
  const numbering = (t: DescribedTable) =>
    after.columns.map((to) => ({ from: columnOf(before, to.name), to }))
      .filter(({ from, to }) => !from.autoIncrement !== !to.autoIncrement)
      .map((edit) => `modify ${t.redefine(edit)}`);
  const add = (constraint: MigrationConstraint) =>
    fitted(
      before,
      (
        t,
      ) => [...t.add(constraint, addClause(engine, { table: after, constraint })), ...numbering(t)],
      { targets: constraint.type === "foreignKey" ? [constraint.references.table] : [] },
    );
  return [
    ...old ? [fitted(before, (t) => [...numbering(t), ...t.drop(old, dropClause(old))])] : [],
    ...added ? [add(added)] : [],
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
        ...alter(table, `rename to ${quoteTable(engine, operation.to)}`),
        ...alter(operation.to, ...drop, ...add),
      ];
    case "renameColumn":
      return [
        ...alter(table, ...drop),
        ...alter(table, `rename column ${quote(operation.name)} to ${quote(operation.to)}`),
        ...alter(table, ...add),
      ];
    case "dropColumn": {
      const column = columnOf(change.before, operation.name);
      return [fitted(change.before, (t) => [...drop, ...t.dropColumn(column)])];
    }
    case "addColumn":
      return addColumn(operation, change);
    case "alterColumn":
      return alterColumn(operation, change);
    default:
      return constraintStatements(change);
  }
}
