import type { Definition } from "../definitions/definition.ts";
import type { ColumnSchema, Engine, TableSchema } from "../schema/table.ts";
import { fromDefault } from "../values/encode.ts";
import { type ResultHints, resultHints } from "../values/rows.ts";

/** What queries need to know about a model, worked out once. */
export class TableInfo {
  readonly name: string;
  readonly database: string;
  readonly schema: TableSchema;
  readonly key: readonly string[];
  readonly hasIntegerKey: boolean;
  readonly orderBy: readonly string[];
  readonly autoColumn: ColumnSchema | undefined;
  readonly hints: ResultHints;
  /** Compiled pieces of SQL, by engine and purpose. */
  readonly sql: Record<string, Map<string, string>> = {
    sqlite: new Map(),
    postgres: new Map(),
    mysql: new Map(),
  };
  /** The statement that reads a row by its integer key. */
  readonly lookupSql: Partial<Record<Engine, string>> = {};
  #columns: Map<string, ColumnSchema>;
  #defaults = new Map<string, () => unknown>();

  constructor(schema: TableSchema, definition?: Definition) {
    this.name = definition?.name ?? schema.name;
    this.database = definition?.database ?? "default";
    this.schema = schema;
    this.key = schema.primaryKey.columns;
    this.orderBy = definition?.orderBy ?? [];
    this.autoColumn = schema.columns.find((column) => column.autoIncrement);
    this.#columns = new Map(
      schema.columns.map((column) => [column.name, column]),
    );
    this.hasIntegerKey = this.key.length === 1 && this.find(this.key[0]!)?.kind === "integer";
    this.hints = resultHints(this.#columns);
    for (const column of schema.columns) {
      const given = definition?.fields.get(column.name)?.default;
      const make = given && "value" in given && typeof given.value === "function"
        ? given.value as () => unknown
        : databaseDefault(column);
      if (make) this.#defaults.set(column.name, make);
    }
  }

  find(name: string): ColumnSchema | undefined {
    return this.#columns.get(name);
  }

  column(name: string): ColumnSchema {
    const column = this.#columns.get(name);
    if (column) return column;
    throw new TypeError(
      `Cannot query "${this.name}": it has no field ${JSON.stringify(name)}`,
    );
  }

  hasDefault(name: string): boolean {
    return this.#defaults.has(name);
  }

  /** The value for a field that an insert leaves out. */
  defaultFor(name: string): unknown {
    const make = this.#defaults.get(name);
    return make ? make() : null;
  }
}

// Inserts send these themselves: each model then has one statement, and one clock for its times.
function databaseDefault(column: ColumnSchema): (() => unknown) | undefined {
  if (!column.default) return undefined;
  if ("now" in column.default) {
    return column.kind === "date" ? () => new Date().toISOString().slice(0, 10) : () => new Date();
  }
  const value = fromDefault(column, column.default.value);
  return () => value;
}
