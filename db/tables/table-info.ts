import type { Definition } from "../definitions/definition.ts";
import type { AnyModel } from "../definitions/types.ts";
import {
  type ColumnSchema,
  type Engine,
  fieldName,
  type IndexSchema,
  type TableSchema,
} from "../schema/table.ts";
import { fromDefault } from "../values/encode.ts";
import { isMysqlShape } from "../values/native.ts";
import { type ResultHints, resultHints } from "../values/rows.ts";

/** A column as queries see it. Its `name` is the field's, which rows and errors use. */
export interface TableField extends ColumnSchema {
  /** The names in the database. */
  columnName: string;
  tableName: string;
  /** Whether an index has it, and whether one has another column after it. */
  isIndexed: boolean;
  leadsInIndex: boolean;
  /** Whether the condition of a partial index seems to name it. */
  limitsIndex: boolean;
}

function fieldOf(column: ColumnSchema, table: TableSchema): TableField {
  const indexes: IndexSchema[] = [table.primaryKey, ...table.uniques, ...table.indexes];
  return {
    ...column,
    name: fieldName(column),
    columnName: column.name,
    tableName: table.name,
    isIndexed: indexes.some(({ columns, expression }) =>
      columns.includes(column.name) || expression?.includes(column.name)
    ),
    leadsInIndex: indexes.some(({ columns }) => columns.slice(0, -1).includes(column.name)),
    limitsIndex: table.indexes.some(({ where }) => where?.includes(column.name)),
  };
}

/** What queries need to know about a model, worked out once. Names are those of its fields. */
export class TableInfo {
  readonly name: string;
  readonly database: string;
  /** The table in the database's own names. */
  readonly schema: TableSchema;
  readonly fields: readonly TableField[];
  readonly key: readonly string[];
  readonly hasIntegerKey: boolean;
  readonly orderBy: readonly string[];
  readonly autoColumn: TableField | undefined;
  /** The fields that each update sets to the present time. */
  readonly touched: readonly TableField[];
  /** Whether the model says that the database fills in some field. */
  readonly isComputed: boolean;
  /** Whether every column can be selected as it is, under its field's name. */
  readonly isPlain: boolean;
  readonly hints: ResultHints;
  /** The many-to-many fields, if there are any. */
  readonly links: AnyModel["links"] | undefined;
  /** Compiled pieces of SQL, by engine and purpose. */
  readonly sql: Record<string, Map<string, string>> = {
    sqlite: new Map(),
    postgres: new Map(),
    mysql: new Map(),
  };
  /** The statement that reads a row by its integer key. */
  readonly lookupSql: Partial<Record<Engine, string>> = {};
  #byName: Map<string, TableField>;
  #defaults = new Map<string, () => unknown>();

  constructor(schema: TableSchema, definition?: Definition, links?: AnyModel["links"]) {
    this.links = links;
    this.name = definition?.name ?? schema.name;
    this.database = definition?.database ?? "default";
    this.schema = schema;
    this.fields = schema.columns.map((column) => fieldOf(column, schema));
    this.key = this.namesOf(schema.primaryKey.columns);
    this.orderBy = definition?.orderBy ?? [];
    this.autoColumn = this.fields.find((field) => field.autoIncrement);
    this.touched = this.fields.filter((field) => field.updateNow);
    this.isComputed = this.fields.some((field) => field.defaultSql || field.generated);
    this.isPlain = this.fields.every((field) =>
      field.name === field.columnName && !isMysqlShape(field)
    );
    this.#byName = new Map(this.fields.map((field) => [field.name, field]));
    this.hasIntegerKey = this.key.length === 1 && this.find(this.key[0]!)?.kind === "integer";
    this.hints = resultHints(this.#byName);
    for (const field of this.fields) {
      const given = definition?.fields.get(field.name)?.default;
      const value = given && "value" in given ? given.value : undefined;
      const make = typeof value === "function"
        ? value as () => unknown
        : value === null
        ? () => null
        : declaredDefault(field);
      if (make) this.#defaults.set(field.name, make);
    }
  }

  find(name: string): TableField | undefined {
    return this.#byName.get(name);
  }

  column(name: string): TableField {
    const field = this.#byName.get(name);
    if (field) return field;
    throw new TypeError(`Cannot query "${this.name}": it has no field ${JSON.stringify(name)}`);
  }

  /** A field's name, from that or from its entry in `Model.c`. */
  unqualified(name: string): string {
    const start = `${this.schema.name}.`;
    return String(name).startsWith(start) ? name.slice(start.length) : name;
  }

  /** The field, if it takes a value from an insert or an update. */
  writable(name: string): TableField {
    const field = this.column(name);
    if (!field.generated) return field;
    throw new TypeError(`Cannot write "${name}" of "${this.name}": the database generates it`);
  }

  /** The fields' names for columns' names. */
  namesOf(columns: readonly string[]): string[] {
    return columns.map((name) =>
      this.fields.find((each) => each.columnName === name)?.name ?? name
    );
  }

  /** Whether Crax has a value for the field when an insert leaves it out. */
  hasDefault(name: string): boolean {
    return this.#defaults.has(name);
  }

  defaultFor(name: string): unknown {
    return this.#defaults.get(name)?.();
  }
}

/** The present time as a value of a date or datetime field. */
export function nowFor({ kind }: ColumnSchema, now: Date = new Date()): Date | string {
  return kind === "date" ? now.toISOString().slice(0, 10) : now;
}

// Inserts send these themselves: each model then has one statement, and one clock for its times.
function declaredDefault(column: ColumnSchema): (() => unknown) | undefined {
  if (!column.default) return undefined;
  if ("now" in column.default) return () => nowFor(column);
  const value = fromDefault(column, column.default.value);
  return () => value;
}
