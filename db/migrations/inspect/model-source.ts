import { takesCollation } from "../../schema/column-types.ts";
import { splitTable } from "../../schema/names.ts";
import type { ColumnSchema, Engine, IndexSchema } from "../../schema/table.ts";
import { same } from "../files/checksum.ts";
import { printString } from "../files/print.ts";
import type { MigrationConstraint } from "../format.ts";
import { describeType } from "../plan/describe.ts";
import { type ForeignKey, foreignKeysOf, primaryColumns, toSchema } from "../plan/table.ts";
import { OWN_COLLATION } from "./columns.ts";
import { collationOf, fieldCalls, type FieldContext } from "./field-source.ts";
import { call, fits, guarded, layOutProperties, Verbatim } from "./layout.ts";
import { commonest } from "./live.ts";
import { generatedName } from "./names.ts";
import type { SurveyedTable } from "./survey.ts";

/** A table with its names in the generated file. Each of its constraints has a name. */
export interface NamedTable extends SurveyedTable {
  model: string;
  isManaged: boolean;
  /** By column. */
  fields: Map<string, string>;
}

export interface FileContext {
  engine: Engine;
  database: string;
  /** In the order of the file. */
  tables: readonly NamedTable[];
}

function take<T>(list: T[], test: (item: T) => boolean): T | undefined {
  const at = list.findIndex(test);
  return at < 0 ? undefined : list.splice(at, 1)[0];
}

const isPlain = ({ unique, where, expression, using }: IndexSchema) =>
  !unique && !where && !expression && !using;

const fieldsOf = ({ fields }: NamedTable, columns: readonly string[]) =>
  columns.map((name) => fields.get(name)!);

/** Writes one model. Each constraint goes to a field that can say it, or else among the options. */
export class ModelSource {
  #table: NamedTable;
  #file: FileContext;
  #collation: string | undefined;
  #uniques: IndexSchema[];
  #indexes: IndexSchema[];
  #links: ForeignKey[];
  #unindexed = new Set<ForeignKey>();

  constructor(table: NamedTable, file: FileContext) {
    const { engine } = file;
    const { primaryKey, uniques, indexes } = toSchema(table);
    this.#table = table;
    this.#file = file;
    this.#uniques = uniques;
    this.#indexes = indexes;
    this.#links = foreignKeysOf(table);
    const texts = table.columns.filter((column) => takesCollation(engine, column));
    const usual = commonest(texts.map((column) => collationOf(engine, column)));
    this.#collation = usual === OWN_COLLATION[engine] ? undefined : usual;
    this.#leaveAutomaticIndexes([primaryKey, ...uniques, ...indexes]);
  }

  /** A model indexes each foreign key that nothing else covers, unless it is told not to. */
  #leaveAutomaticIndexes(keys: readonly IndexSchema[]): void {
    for (const link of this.#links) {
      const covering = keys.filter(({ where, columns }) =>
        !where && link.columns.every((name, at) => columns[at] === name)
      );
      if (covering.length === 0) this.#unindexed.add(link);
      const isAlone = covering.length === 1 &&
        !this.#links.some((other) => other !== link && other.columns[0] === link.columns[0]);
      take(
        this.#indexes,
        (index) =>
          isAlone && index === covering[0] && same(index.columns, link.columns) &&
          isPlain(index) && !this.#ownName("index", index),
      );
    }
  }

  #ownName(type: Exclude<MigrationConstraint["type"], "check">, key: IndexSchema) {
    const generated = generatedName(this.#table.name, { ...key, type } as never);
    return key.name === generated && !key.expression ? undefined : key.name;
  }

  #targetOf({ references }: ForeignKey): NamedTable {
    return this.#file.tables.find(({ name }) => name === references.table)!;
  }

  #linkOptions(link: ForeignKey) {
    const [onDelete, onUpdate] = [link.onDelete, link.onUpdate]
      .map((action) => action === "no action" ? undefined : action);
    const index = this.#unindexed.has(link) ? false : undefined;
    // Only a key that has a name may set a required column to null.
    const needsName = [onDelete, onUpdate].includes("set null") &&
      this.#table.columns.some((c) => link.columns.includes(c.name) && !c.nullable);
    const name = needsName ? link.name : this.#ownName("foreignKey", link);
    return { onDelete, onUpdate, deferrable: link.deferrable, name, index };
  }

  /** A field takes its type from a model above it. Other foreign keys go among the options. */
  #takeLink(column: ColumnSchema): FieldContext["link"] {
    const { tables } = this.#file;
    const typeOf = (c: ColumnSchema) => [describeType(c), c.values, c.storedAs, c.of];
    const referred = (link: ForeignKey) =>
      this.#targetOf(link).columns.find(({ name }) => name === link.references.columns[0])!;
    const link = take(
      this.#links,
      (link) =>
        same(link.columns, [column.name]) &&
        tables.indexOf(this.#targetOf(link)) < tables.indexOf(this.#table) &&
        same(typeOf(referred(link)), typeOf(column)),
    );
    if (!link) return undefined;
    const target = this.#targetOf(link);
    const { columns } = link.references;
    const to = same(columns, primaryColumns(target)) ? undefined : fieldsOf(target, columns)[0];
    const options = { to, ...this.#linkOptions(link) };
    const given = Object.values(options).some((value) => value !== undefined) ? [options] : [];
    return {
      call: call("field.foreignKey", new Verbatim(target.model), ...given),
      target: referred(link),
    };
  }

  #field(column: ColumnSchema, indent: string): string[] {
    const table = this.#table;
    const { name, kind, nullable, autoIncrement } = column;
    const key = primaryColumns(table);
    const isIndexed = table.constraints.some((other) =>
      other.type !== "check" && other.type !== "foreignKey" && other.columns.includes(name) &&
      !("using" in other)
    );
    const isUnportable = kind === "json" && isIndexed ||
      (kind === "text" || kind === "bytes") && key.includes(name);
    const isOwn = (type: "unique" | "index") => (other: IndexSchema) =>
      same(other.columns, [name]) && isPlain(other) && !this.#ownName(type, other);
    const field = table.fields.get(name)!;
    const calls = fieldCalls({ ...column, field: field === name ? undefined : field }, {
      engine: this.#file.engine,
      collation: this.#collation,
      classes: table.classes.get(name),
      link: this.#takeLink(column),
      needsNative: isUnportable && table.isManaged,
      marks: [
        same(key, [name]) && (autoIncrement ? "autoIncrement" : "primaryKey"),
        nullable && "nullable",
        take(this.#uniques, isOwn("unique")) && "unique",
        take(this.#indexes, isOwn("index")) && "index",
      ].filter((mark) => typeof mark === "string"),
    });
    const isAutomatic = field === "id" && same(calls, [call("field.integer"), ".autoIncrement()"]);
    return isAutomatic ? [] : layOutProperties({ [field]: new Verbatim({ chain: calls }) }, indent);
  }

  #options(): object {
    const table = this.#table;
    const { engine, database } = this.#file;
    const { primaryKey, checks } = toSchema(table);
    const { schema, table: tableName } = splitTable(table.name);
    const { length } = primaryKey.columns;
    const listed = <T>(items: readonly T[]) => (items.length > 0 ? items : undefined);
    const group = (type: "unique" | "index") => (key: IndexSchema) => {
      const { unique, where, expression, using } = key;
      const [name, columns] = [this.#ownName(type, key), listed(fieldsOf(table, key.columns))];
      return !name && isPlain(key) ? columns : { name, columns, expression, unique, using, where };
    };
    // TypeScript compares the items of a list, and would follow them round a cycle of models.
    const returned = this.#links.length > 1 ? ": unknown" : "";
    return {
      tableName,
      schema,
      database: database === "default" ? undefined : database,
      managed: table.isManaged ? undefined : false,
      collation: this.#collation && { [engine]: this.#collation },
      primaryKey: length === 1 ? undefined : length > 0 && fieldsOf(table, primaryKey.columns),
      primaryKeyName: length > 0 ? this.#ownName("primaryKey", primaryKey) : undefined,
      unique: listed(this.#uniques.map(group("unique"))),
      indexes: listed(this.#indexes.map(group("index"))),
      checks: listed(checks.map(({ name, sql }) => ({ name, sql }))),
      foreignKeys: listed(this.#links.map((link) => ({
        columns: fieldsOf(table, link.columns),
        references: new Verbatim(`()${returned} => ${this.#targetOf(link).model}`),
        to: fieldsOf(this.#targetOf(link), link.references.columns),
        ...this.#linkOptions(link),
      }))),
    };
  }

  lines(): string[] {
    const { model, columns } = this.#table;
    const start = `export const ${model} = model(`;
    const head = `${start}${printString(model)}, {`;
    const isShort = fits(`${head}}, {`);
    const indent = isShort ? "  " : "    ";
    const fields = columns.flatMap((column) => this.#field(column, indent));
    const body = layOutProperties(this.#options(), indent);
    if (isShort && fields.length > 0) return [head, ...fields, "}, {", ...body, "});"];
    if (isShort) return [`${head}}, {`, ...body, "});"];
    const own = fields.length > 0 ? ["  {", ...fields, "  },"] : ["  {},"];
    return guarded([start, `  ${printString(model)},`, ...own, "  {", ...body, "  },", ");"], "");
  }
}
