import { columnDefinition } from "../../schema/column-definition.ts";
import {
  checkDefinition,
  createIndexSql,
  enumChecks,
  foreignKeyDefinition,
  primaryKeyDefinition,
  uniqueDefinition,
} from "../../schema/create-table.ts";
import { isWideDecimal } from "../../schema/decimal.ts";
import { stringLiteral } from "../../schema/literals.ts";
import { quoteName, shortenName } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import { sameButForName } from "../detect/changes.ts";
import { MigrationError } from "../error.ts";
import { same } from "../files/checksum.ts";
import type { MigrationConstraint } from "../format.ts";
import { tokenize, unquote } from "../inspect/tokens.ts";
import { type Table, toSchema, withKeyedNumbering } from "../plan/table.ts";
import { changedClauses, type Clauses } from "./clauses.ts";
import { columnSubject, constraintSubject, type Live, type Originals } from "./originals.ts";
import { findConstraint, splitConstraints, type Spot } from "./sqlite-constraints.ts";
import {
  type Clause,
  clausesOf,
  columnNameOf,
  findColumn,
  joinColumnText,
  joinTableText,
  preferOriginal,
  splitColumnText,
  splitTableText,
  type TableText,
  withClauses,
} from "./table-text.ts";

const engine = "sqlite";

export type SchemaObject = Record<"type" | "name" | "sql", string>;

/** A table, then its indexes and triggers in the order in which they were made. */
export function objectsOf({ select }: Live, table: string): Promise<SchemaObject[]> {
  return select(
    `select type, name, sql from sqlite_master where sql is not null ` +
      `and tbl_name = ${
        stringLiteral(engine, table)
      } collate nocase order by type <> 'table', rowid`,
  );
}

/** The table with all that its statement says: the checks of enums, and whether its key counts. */
export function spelledOut(described: Table): Table {
  const table = withKeyedNumbering(described);
  const counts = table.columns.some(({ autoIncrement }) => autoIncrement);
  return {
    ...table,
    constraints: [
      ...table.constraints.map((key) => key.type === "primaryKey" ? { ...key, counts } : key),
      ...enumChecks(engine, toSchema(table)).map((check) => ({ type: "check" as const, ...check })),
    ],
  };
}

function definitionOf(table: Table, constraint: MigrationConstraint): string {
  if (constraint.type === "check") return checkDefinition(engine, constraint);
  if (constraint.type === "foreignKey") return foreignKeyDefinition(engine, constraint, table.name);
  if (constraint.type === "unique") return uniqueDefinition(engine, constraint);
  return primaryKeyDefinition(engine, toSchema(table));
}

/** A STRICT table has only these types. */
function strictType(column: ColumnSchema): string {
  const { kind, storedAs } = column;
  if (storedAs === "mixed" || kind === "decimal" && !isWideDecimal(column)) return "any";
  if (kind === "float" || storedAs === "julian") return "real";
  if (kind === "bytes" || storedAs === "bytes") return "blob";
  const isWhole = ["integer", "bigint", "boolean", "milliseconds", "seconds"].includes(
    storedAs ?? kind,
  );
  return isWhole ? "integer" : "text";
}

export function withNameReplaced(sql: string, { name, to }: { name: string; to: string }): string {
  const tokens = tokenize(sql, engine);
  const found = tokens.find(({ text }, at) =>
    ["constraint", "index"].includes(tokens[at - 1]?.word ?? "") &&
    shortenName(unquote(text, engine)).toLowerCase() === name.toLowerCase()
  );
  if (!found) return sql;
  return sql.slice(0, found.at) + quoteName(engine, to) + sql.slice(found.at + found.text.length);
}

/** A constraint as the database had it: in the table's statement, or as an index. */
export type SqliteOriginal = Spot | { text: string; isIndex: true };

/** Edits a table's own statement, so that all which no description covers stays as it was written. */
export class SqliteTable {
  readonly #name: string;
  readonly #text: TableText;
  readonly #originals: Originals;
  /** Its indexes and triggers. */
  objects: SchemaObject[];

  constructor([table, ...objects]: SchemaObject[], originals: Originals) {
    this.#name = table!.name;
    if (/^create virtual/i.test(table!.sql)) {
      this.#fail("is a virtual table, which cannot be changed");
    }
    this.#text = splitTableText(engine, table!.sql);
    this.#originals = originals;
    this.objects = objects;
  }

  get sql(): string {
    return joinTableText(this.#text);
  }

  /** Whether its rows have numbers that are in none of its columns. */
  hasHiddenRowid(key: readonly string[]): boolean {
    if (/without\s+rowid/i.test(this.#text.tail)) return false;
    if (findColumn(engine, this.#text, "_rowid_") >= 0) return false;
    return key.length !== 1 ||
      clausesOf(this.#column(key[0]!).column).type?.toLowerCase() !== "integer";
  }

  /** A new column's definition. */
  define(column: ColumnSchema): string {
    const text = splitColumnText(engine, columnDefinition(engine, column));
    return joinColumnText(withClauses(text, this.#strictness(column)));
  }

  #strictness(column: ColumnSchema): Clauses {
    const isStrict = tokenize(this.#text.tail, engine).some(({ word }) => word === "strict");
    return isStrict && column.native?.sqlite === undefined ? { type: strictType(column) } : {};
  }

  /** Both are spelled out. */
  change(before: Table, after: Table): void {
    const lacking = (one: Table, other: Table) =>
      one.constraints.filter((key) => !other.constraints.some((kept) => same(key, kept)));
    const removed = lacking(before, after).map((key) => ({ key, was: this.#remove(before, key) }));
    for (const from of before.columns) {
      const to = after.columns.find(({ name }) => name === from.name);
      if (!same(from, to)) this.#alter(before.name, { from, to });
    }
    for (const column of after.columns) {
      if (!before.columns.some(({ name }) => name === column.name)) this.#add(after.name, column);
    }
    for (const key of lacking(after, before).reverse()) {
      const old = removed.find((other) => sameButForName(other.key, key));
      const renamed = old?.was &&
        { ...old.was, text: withNameReplaced(old.was.text, { name: old.key.name, to: key.name }) };
      const original = this.#originals.recall<SqliteOriginal>(constraintSubject(after.name, key));
      this.#insert(key, original ?? renamed ?? this.#fresh(after, key));
    }
  }

  #fail(problem: string): never {
    throw new MigrationError(`"${this.#name}" ${problem}`);
  }

  #column(name: string) {
    const at = findColumn(engine, this.#text, name);
    if (at < 0) this.#fail(`has no column "${name}"`);
    return { at, column: splitColumnText(engine, this.#text.items[at]!) };
  }

  #columnCount(): number {
    return this.#text.items.filter((item) => columnNameOf(engine, item) !== undefined).length;
  }

  #alter(table: string, { from, to }: { from: ColumnSchema; to?: ColumnSchema }): void {
    const { items } = this.#text;
    const { at, column } = this.#column(from.name);
    this.#originals.keep(columnSubject(table, from), { text: items[at], at });
    if (!to) return void items.splice(at, 1);
    const kept = this.#originals.recall<Spot>(columnSubject(table, to));
    const original = kept && splitColumnText(engine, kept.text);
    const changes = changedClauses(engine, {
      from,
      to,
      live: clausesOf(column),
      original: original && clausesOf(original),
    });
    if (changes.type !== undefined && !original) Object.assign(changes, this.#strictness(to));
    items[at] = joinColumnText(preferOriginal(withClauses(column, changes), original));
  }

  #add(table: string, column: ColumnSchema): void {
    const { text, at } = this.#originals.recall<Spot>(columnSubject(table, column)) ??
      { text: `\n  ${this.define(column)}`, at: Infinity };
    this.#text.items.splice(Math.min(at, this.#columnCount()), 0, text);
  }

  #editClauses(name: string, edit: (clauses: Clause[]) => void): void {
    const { at, column } = this.#column(name);
    edit(column.clauses);
    this.#text.items[at] = joinColumnText(column);
  }

  #editParts(at: number, edit: (parts: string[]) => void): void {
    const parts = splitConstraints(this.#text.items[at]!);
    edit(parts);
    this.#text.items[at] = parts.join("");
  }

  #remove(table: Table, key: MigrationConstraint): SqliteOriginal | undefined {
    const index = this.objects.find(({ type, name }) =>
      type === "index" && shortenName(name) === key.name
    );
    const spot = index ? undefined : findConstraint(this.#text, key);
    if (index) this.objects = this.objects.filter((other) => other !== index);
    else if (!spot) {
      // Any other is known to be gone. A check may be there in other words.
      if (
        key.type !== "check" ||
        enumChecks(engine, toSchema(table)).some(({ sql }) => sql === key.sql)
      ) return undefined;
      this.#fail(`has no check named ${key.name}, and none that says ${key.sql}`);
    } else if (spot.part !== undefined) {
      this.#editParts(spot.at, (parts) => parts.splice(spot.part!, 1));
    } else if (spot.column === undefined) this.#text.items.splice(spot.at, 1);
    else this.#editClauses(spot.column, (clauses) => clauses.splice(spot.at, 1));
    // An item's place is counted from the last column, since columns come and go.
    const original: SqliteOriginal = !spot
      ? { text: index!.sql, isIndex: true }
      : { ...spot, at: spot.at - (spot.column === undefined ? this.#columnCount() : 0) };
    this.#originals.keep(constraintSubject(table.name, key), original);
    return original;
  }

  #fresh(table: Table, key: MigrationConstraint): SqliteOriginal {
    return key.type === "index"
      ? { text: createIndexSql(engine, table.name, key), isIndex: true }
      : { text: `\n  ${definitionOf(table, key)}`, at: Infinity };
  }

  #insert({ name }: MigrationConstraint, spot: SqliteOriginal): void {
    const { text } = spot;
    if ("isIndex" in spot) this.objects.push({ type: "index", name, sql: text });
    else if (spot.part !== undefined && this.#columnCount() + spot.at < this.#text.items.length) {
      this.#editParts(this.#columnCount() + spot.at, (parts) => parts.splice(spot.part!, 0, text));
    } else if (spot.column === undefined) {
      this.#text.items.splice(this.#columnCount() + spot.at, 0, text);
    } else {
      this.#editClauses(
        spot.column,
        (clauses) => clauses.splice(spot.at, 0, { key: "other", text }),
      );
    }
  }
}
