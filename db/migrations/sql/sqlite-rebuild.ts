import {
  checkDefinition,
  createIndexSql,
  createTableSql,
  enumChecks,
} from "../../schema/create-table.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteName } from "../../schema/names.ts";
import { MigrationError } from "../error.ts";
import { same } from "../files/checksum.ts";
import type { Live } from "../live/originals.ts";
import { type Copy, copySql, liveCopySql } from "../live/sqlite-copy.ts";
import { objectsOf, spelledOut, SqliteTable } from "../live/sqlite-table.ts";
import { describe } from "../plan/describe.ts";
import { primaryColumns, type Table, toSchema, withKeyedNumbering } from "../plan/table.ts";
import { addColumnGuards, columnChange, fillLiteral } from "./column-change.ts";
import { type Guard, joinSql, type Step } from "./step.ts";
import type { TableChange } from "./table-change.ts";

const engine = "sqlite";
const quote = (name: string) => quoteName(engine, name);
const text = (value: string) => stringLiteral(engine, value);

/** Copies a table into a new definition. It gathers changes, so that the rows are copied once. */
export class Rebuild {
  readonly #before: Table;
  #after: Table;
  /** The table as it is, and after each change. */
  readonly #stages: Table[];
  /** For each column that changes, its new value; undefined takes the default, or drops it. */
  readonly #values = new Map<string, string | undefined>();
  readonly #guards: Guard[] = [];
  readonly #labels: string[] = [];
  /** Orphans that an adopted table has always had stop no other change. */
  #relinks = false;

  constructor(table: Table) {
    this.#before = this.#after = table;
    this.#stages = [spelledOut(table)];
  }

  /** For a table whose checks of enums still have the names from before a rename. */
  static afterRename({ before, after }: TableChange): Rebuild {
    const rebuild = new Rebuild(after);
    const { constraints, ...table } = spelledOut(after);
    const names = enumChecks(engine, toSchema(before)).map(({ name }) => name);
    const stale = constraints.map((key, at) => ({
      ...key,
      name: names[at - after.constraints.length] ?? key.name,
    }));
    rebuild.#stages.unshift({ ...table, constraints: stale });
    return rebuild;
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
      this.#relinks ||= from.kind !== operation.column.kind ||
        this.#values.get(name) !== quote(name) ||
        !same(from.collation, operation.column.collation);
    } else if (operation.op === "addConstraint") {
      this.#relinks ||= operation.constraint.type === "foreignKey";
    } else if (operation.op === "dropConstraint") {
      const { type } = before.constraints.find(({ name }) => name === operation.name)!;
      this.#relinks ||= type === "primaryKey" || type === "unique";
    }
    this.#after = after;
    this.#stages.push(spelledOut(after));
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
    const after = toSchema(withKeyedNumbering(this.#after));
    const copy = {
      label,
      action: joinSql(copySql({
        ...this.#copy(),
        create: createTableSql(engine, after),
        objects: after.indexes.map((index) => createIndexSql(engine, table, index)),
      })),
      fit: (live: Live) => this.fit(live),
      guards: [unknownColumns, ...this.#guards],
      assumes: this.#assumptions(),
      relinks: this.#relinks ? table : undefined,
    };
    const kept = this.#after.columns.map(({ name }) => name);
    if (this.#before.columns.every(({ name }) => kept.includes(name))) return [copy];
    // This rename fails if a view or trigger uses a dropped column. It would change their quotes.
    const column = quote(kept[0]!);
    const probe = `alter table ${quote(table)} rename ${column} to ${column}`;
    const action = joinSql(["savepoint probe", probe, "rollback to probe", "release probe"]);
    return [copy, { label, action }];
  }

  async fit(live: Live): Promise<string> {
    const found = await objectsOf(live, this.table);
    if (found.length === 0) throw new MigrationError(`there is no table "${this.table}"`);
    const table = new SqliteTable(found, live.originals);
    for (const [at, stage] of this.#stages.slice(1).entries()) {
      table.change(this.#stages[at]!, stage);
    }
    const objects = table.objects.map(({ sql }) => sql);
    const keepsValues = [...this.#values].every(([name, value]) => value === quote(name));
    if (keepsValues && same([table.sql, ...objects], found.map(({ sql }) => sql))) return "";
    const copy = { ...this.#copy(), old: found[0]!.sql, create: table.sql, objects };
    if (table.hasHiddenRowid(primaryColumns(this.#after))) copy.values.push(["_rowid_", "_rowid_"]);
    return joinSql(await liveCopySql(live, copy));
  }

  /** A file has only the description to write the new table from. */
  #assumptions(): Guard[] {
    const { table } = this;
    const [first] = this.#stages as [Table];
    // Its enums have their checks among the others, under the names that the database has.
    const schema = toSchema(first);
    const lines = createTableSql(engine, { ...schema, checks: [] }).split(/,?\n */).slice(1, -1)
      .filter((line) =>
        !enumChecks(engine, schema).some((check) => line === checkDefinition(engine, check))
      )
      .concat(schema.checks.map((check) => checkDefinition(engine, check)));
    const size = (sql: string) =>
      `length(replace(replace(replace(${sql}, ' ', ''), ',', ''), char(10), ''))`;
    const surprises = [
      `${size("substr(sql, instr(sql, '('))")} <> ${size(text(`(${lines.join()})`))}`,
      ...lines.map((line) => `instr(sql, ${text(line)}) = 0`),
    ];
    const own = `tbl_name = ${text(table)} collate nocase`;
    const indexes = first.constraints.map(({ name }) => text(name)).join(", ");
    return [{
      query: `select 1 from sqlite_master where ${own} and (type = 'trigger' ` +
        `or type = 'index' and sql is not null and name not in (${indexes}))`,
      problem: `"${table}" has an index or trigger that only migrate can carry over`,
    }, {
      query: `select 1 from sqlite_master where ${own} and type = 'table' and 1 in (${
        surprises.join(", ")
      })`,
      problem: `"${table}" was not written by Crax, and only migrate can keep its definition`,
    }];
  }

  #copy(): Omit<Copy, "create" | "objects"> {
    const changed = this.#values;
    const values = this.#after.columns
      .filter(({ name, generated }) =>
        !generated && (!changed.has(name) || changed.get(name) !== undefined)
      )
      .map(({ name }): [string, string] => [name, changed.get(name) ?? quote(name)]);
    const numbered = withKeyedNumbering(this.#after).columns.find((column) => column.autoIncrement);
    const keepsCount = this.#before.columns.some((c) =>
      c.autoIncrement && c.name === numbered?.name
    );
    return { table: this.table, values, keepsCount };
  }
}
