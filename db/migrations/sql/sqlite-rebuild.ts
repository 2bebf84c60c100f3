import { createIndexSql, createTableSql } from "../../schema/create-table.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, quoteNames } from "../../schema/names.ts";
import { describe } from "../plan/describe.ts";
import { type Table, toSchema, withKeyedNumbering } from "../plan/table.ts";
import { addColumnGuards, columnChange, fillLiteral } from "./column-change.ts";
import type { Guard, Step } from "./step.ts";
import type { TableChange } from "./table-change.ts";

const engine = "sqlite";
const quote = (name: string) => quoteName(engine, name);
const text = (value: string) => stringLiteral(engine, value);
const SCRATCH = "_crax_new";

/** Copies a table into a new definition. It gathers changes, so that the rows are copied once. */
export class Rebuild {
  readonly #before: Table;
  #after: Table;
  /** For each column that changes, its new value; undefined takes the default, or drops it. */
  readonly #values = new Map<string, string | undefined>();
  readonly #guards: Guard[] = [];
  readonly #labels: string[] = [];

  constructor(table: Table) {
    this.#before = this.#after = table;
  }

  get table(): string {
    return this.#before.name;
  }

  /** Takes the change in, unless it must see the result of those taken so far. */
  absorb({ operation, before, after }: TableChange): boolean {
    if (operation.table !== this.table) return false;
    if (operation.op === "renameTable" || operation.op === "renameColumn") return false;
    if (operation.op === "dropColumn") {
      if (this.#values.has(operation.name)) return false;
      this.#values.set(operation.name, undefined);
    } else if (operation.op === "addColumn") {
      const { name, autoIncrement } = operation.column;
      if (this.#values.has(name)) return false;
      this.#values.set(
        name,
        autoIncrement ? "row_number() over ()" : fillLiteral(engine, operation),
      );
      this.#guards.push(...addColumnGuards(engine, operation));
    } else if (operation.op === "alterColumn") {
      const { name } = operation.column;
      if (this.#values.has(name) || (operation.using && this.#values.size > 0)) return false;
      const from = before.columns.find((column) => column.name === name)!;
      const { sql, fill, guards } = columnChange(engine, { operation, from });
      this.#values.set(name, fill ? `coalesce(${sql}, ${fill})` : sql);
      this.#guards.push(...guards);
    }
    this.#after = after;
    this.#labels.push(describe(operation));
    return true;
  }

  steps(): Step[] {
    const { table } = this;
    const known = this.#before.columns.map(({ name }) => text(name)).join(", ");
    const unknownColumns = {
      query: `select 1 from pragma_table_xinfo(${text(table)}) where name not in (${known})`,
      problem: `"${table}" has a column that no migration describes and a rebuild would lose it`,
    };
    const label = this.#labels.join(", ") || `rebuild table ${table}`;
    const copy = {
      label,
      action: this.#statements().join(";\n"),
      guards: [unknownColumns, ...this.#guards],
      rebuilds: { table, ownIndexes: this.#before.constraints.map(({ name }) => name) },
    };
    const kept = this.#after.columns.map(({ name }) => name);
    if (this.#before.columns.every(({ name }) => kept.includes(name))) return [copy];
    // This rename changes nothing, but fails if a view or trigger uses a dropped column.
    const column = quote(kept[0]!);
    return [copy, { label, action: `alter table ${quote(table)} rename ${column} to ${column}` }];
  }

  #statements(): string[] {
    const table = quote(this.table);
    const after = toSchema(withKeyedNumbering(this.#after));
    const values = this.#values;
    const copied = after.columns.map(({ name }) => name)
      .filter((name) => !values.has(name) || values.get(name) !== undefined);
    const sources = copied.map((name) => values.get(name) ?? quote(name)).join(", ");
    const numbered = after.columns.find((column) => column.autoIncrement);
    const keepsCount = this.#before.columns.some((c) =>
      c.autoIncrement && c.name === numbered?.name
    );
    return [
      createTableSql(engine, after, SCRATCH),
      keepsCount && `insert into sqlite_sequence (name, seq) ` +
        `select '${SCRATCH}', seq from sqlite_sequence where name = ${text(this.table)}`,
      `insert into ${SCRATCH} (${quoteNames(engine, copied)}) select ${sources} from ${table}`,
      `drop table ${table}`,
      // The modern rename refuses to run while a view names the table just dropped.
      "pragma legacy_alter_table = on",
      `alter table ${SCRATCH} rename to ${table}`,
      "pragma legacy_alter_table = off",
      ...after.indexes.map((index) => createIndexSql(engine, this.table, index)),
    ].filter((statement) => statement !== false);
  }
}
