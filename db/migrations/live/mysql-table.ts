import { columnDefinition } from "../../schema/column-definition.ts";
import { collationClause } from "../../schema/column-types.ts";
import { enumChecks } from "../../schema/create-table.ts";
import { quoteName, quoteTable, shortenName } from "../../schema/names.ts";
import type { ColumnSchema } from "../../schema/table.ts";
import { MigrationError } from "../error.ts";
import type { MigrationConstraint } from "../format.ts";
import { type ForeignKey, type Table, toSchema } from "../plan/table.ts";
import { changedClauses, type Clauses } from "./clauses.ts";
import { DescribedTable } from "./mysql-described.ts";
import {
  followersOf,
  inCatalogue,
  keysOf,
  type KeyText,
  showTable,
  withDescribedValues,
  written,
} from "./mysql-text.ts";
import { columnSubject, constraintSubject, type Live, type Originals } from "./originals.ts";
import {
  clausesOf,
  columnNameOf,
  type ColumnText,
  findColumn,
  joinColumnText,
  joinTableText,
  splitColumnText,
  type TableText,
  withClauses,
} from "./table-text.ts";

const engine = "mysql";
const quote = (name: string) => quoteName(engine, name);

interface KeptColumn {
  text: string;
  /** The column before it, or null for the first. */
  after: string | null;
  /** The indexes and checks that no description has, and that went with it. */
  keys: string[];
}

interface KeptKey {
  text: string;
  /** The column, for a check that is a part of its definition. */
  column?: string;
  followers?: string[];
}

type Typing = Record<"name" | "type", string> & { collation: string | null };

/** The same clauses, from the table as the server has it. */
export class MysqlTable extends DescribedTable {
  readonly #table: Table;
  readonly #text: TableText;
  readonly #originals: Originals;
  /** The real types of this table's columns, and of those that it is about to refer to. */
  readonly #typings: Map<string, Typing[]>;

  private constructor(
    table: Table,
    found: { text: TableText; originals: Originals; typings: Map<string, Typing[]> },
  ) {
    super();
    this.#table = table;
    this.#text = found.text;
    this.#originals = found.originals;
    this.#typings = found.typings;
  }

  static async read(
    live: Live,
    table: Table,
    targets: readonly string[] = [],
  ): Promise<MysqlTable> {
    const text = await showTable(live, table.name);
    text.items = text.items.map((item) => {
      const name = columnNameOf(engine, item);
      if (name === undefined) return item;
      const described = table.columns.find((column) => column.name === name);
      return joinColumnText(withDescribedValues(splitColumnText(engine, item), described));
    });
    const typings = new Map<string, Typing[]>();
    for (const name of targets.length > 0 ? [table.name, ...targets] : []) {
      const sql = "select column_name as name, column_type as type, collation_name as collation " +
        `from information_schema.columns where ${inCatalogue(name)}`;
      typings.set(name, await live.select<Typing>(sql));
    }
    return new MysqlTable(table, { text, originals: live.originals, typings });
  }

  get sql(): string {
    const head = `create table ${quoteTable(engine, this.#table.name)} (`;
    return joinTableText({ ...this.#text, head });
  }

  #column(name: string): ColumnText {
    const item = this.#text.items[findColumn(engine, this.#text, name)];
    if (item !== undefined) return splitColumnText(engine, item);
    throw new MigrationError(`"${this.#table.name}" has no column "${name}"`);
  }

  #keep(column: ColumnSchema): void {
    const text = joinColumnText(this.#column(column.name));
    const previous = this.#text.items[findColumn(engine, this.#text, column.name) - 1];
    const implied = enumChecks(engine, toSchema(this.#table)).map(({ name }) => name);
    const keys = keysOf(this.#text).filter(({ name, columns }) =>
      String(columns) === column.name && !implied.includes(name)
    );
    const kept: KeptColumn = {
      text,
      after: previous === undefined ? null : columnNameOf(engine, previous)!,
      keys: keys.map(({ text }) => text),
    };
    this.#originals.keep(columnSubject(this.#table.name, column), kept);
  }

  #recall(column: ColumnSchema): KeptColumn | undefined {
    return this.#originals.recall(columnSubject(this.#table.name, column));
  }

  override define(to: ColumnSchema, override: Clauses = {}): string {
    const text = this.#recall(to)?.text ?? columnDefinition(engine, to);
    return written(withClauses(splitColumnText(engine, text), override));
  }

  override redefine(
    { from, to }: { from: ColumnSchema; to: ColumnSchema },
    override?: Clauses,
  ): string {
    const column = this.#column(from.name);
    const kept = this.#recall(to);
    const original = kept && clausesOf(splitColumnText(engine, kept.text));
    this.#keep(from);
    const changes = changedClauses(engine, { from, to, live: clausesOf(column), original });
    return written(withClauses(column, { ...changes, ...override }));
  }

  override addColumn(column: ColumnSchema, override?: Clauses): string[] {
    const [clause] = super.addColumn(column, override);
    const kept = this.#recall(column);
    if (!kept) return [clause!];
    const { after, keys } = kept;
    const isPlaced = after !== null && findColumn(engine, this.#text, after) >= 0;
    const place = after === null ? " first" : isPlaced ? ` after ${quote(after)}` : "";
    return [clause + place, ...keys.map((key) => `add ${key}`)];
  }

  override dropColumn(column: ColumnSchema): string[] {
    this.#keep(column);
    return super.dropColumn(column);
  }

  /** A name too long for a model is described in its shortened form. */
  #find({ type, name }: MigrationConstraint): KeyText | undefined {
    const sort = type === "foreignKey" || type === "check" ? type : "index";
    const wanted = type === "primaryKey" ? "PRIMARY" : name;
    return keysOf(this.#text).find((key) => key.type === sort && shortenName(key.name) === wanted);
  }

  override renameIndex(old: MigrationConstraint, added: MigrationConstraint): string {
    const subject = (
      key: MigrationConstraint,
    ) => ["name", ...constraintSubject(this.#table.name, key)];
    const name = this.#find(old)?.name ?? old.name;
    this.#originals.keep(subject(old), name);
    const to = this.#originals.recall<string>(subject(added)) ?? added.name;
    return super.renameIndex({ ...old, name }, { ...added, name: to });
  }

  override stamped(): string[] {
    return this.#text.items.flatMap((item) => {
      const name = columnNameOf(engine, item);
      return name !== undefined && clausesOf(splitColumnText(engine, item)).update ? [name] : [];
    });
  }

  /** A key needs its target's very type and collation, which the target's field may only be near. */
  #matchTarget({ columns, references }: ForeignKey): [before: string, after: string][] {
    const typing = (table: string, name: string) =>
      this.#typings.get(table)?.find((column) => column.name.toLowerCase() === name.toLowerCase());
    const integer = ({ type }: Typing) => /^\w*int\b/.test(type) && type.replace(/\(\d+\)/, "");
    return columns.flatMap((name, at) => {
      const own = typing(this.#table.name, name);
      const target = typing(references.table, references.columns[at]!);
      if (!own || !target) return [];
      const differs = integer(own) && integer(target) && integer(own) !== integer(target);
      const collation = own.collation && own.collation !== target.collation && target.collation;
      if (!differs && !collation) return [];
      const column = this.#column(name);
      const change = collation
        ? { collation: collationClause(engine, collation) }
        : { type: target.type };
      return [[written(column), written(withClauses(column, change))]];
    });
  }

  override add(constraint: MigrationConstraint, clause: string): string[] {
    const subject = constraintSubject(this.#table.name, constraint);
    const matched = constraint.type === "foreignKey" ? this.#matchTarget(constraint) : [];
    const indexes = keysOf(this.#text).filter(({ type }) => type === "index");
    const before = { indexes, columns: matched.map(([before]) => before) };
    this.#originals.keep(["before", ...subject], before);
    const original = this.#originals.recall<KeptKey>(subject);
    if (original?.column !== undefined) {
      return [`modify ${written(this.#column(original.column))}${original.text}`];
    }
    return [
      ...matched.map(([, after]) => `modify ${after}`),
      original ? `add ${original.text}` : clause,
      // An index can be added only at the end, so those that followed it are added anew.
      ...indexes.filter(({ name }) => original?.followers?.includes(name))
        .flatMap(({ name, text }) => [`drop index ${quote(name)}`, `add ${text}`]),
    ];
  }

  /** MariaDB has checks that are a part of their column's definition. */
  #dropColumnCheck(check: MigrationConstraint & { type: "check" }): string[] | undefined {
    for (const { name } of this.#table.columns) {
      const column = this.#column(name);
      const own = column.clauses.find(({ key, text }) =>
        key === "check" && (name === check.name || text.includes(check.sql.replaceAll('"', "`")))
      );
      if (!own) continue;
      this.#originals.keep(constraintSubject(this.#table.name, check), {
        text: own.text,
        column: name,
      });
      return [`modify ${written({ ...column, clauses: column.clauses.filter((c) => c !== own) })}`];
    }
  }

  override drop(constraint: MigrationConstraint, described: string): string[] {
    const subject = constraintSubject(this.#table.name, constraint);
    const keys = keysOf(this.#text);
    const found = this.#find(constraint);
    const { name = constraint.name, type } = found ?? {};
    const clause = described.replace(quote(constraint.name), () => quote(name));
    if (constraint.type === "check") return !found && this.#dropColumnCheck(constraint) || [clause];
    if (found) {
      this.#originals.keep(subject, { text: found.text, followers: followersOf(keys, name) });
    }
    const before = this.#originals.recall<{ indexes: KeyText[]; columns: string[] }>([
      "before",
      ...subject,
    ]);
    if (!before) return [clause];
    // The server makes an index for a foreign key that has none, and drops it when another serves.
    const has = (list: KeyText[], name: string) =>
      list.some((key) => key.type === "index" && key.name === name);
    const madeOne = type === "foreignKey" && has(keys, name) && !has(before.indexes, name);
    const dropped = before.indexes.filter((index) =>
      type === "index" && !has(keys, index.name) &&
      index.columns.every((column, at) => constraint.columns[at] === column)
    );
    return [
      clause,
      ...madeOne ? [`drop index ${quote(name)}`] : [],
      ...dropped.map(({ text }) => `add ${text}`),
      ...before.columns.map((definition) => `modify ${definition}`),
    ];
  }
}
