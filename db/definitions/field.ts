import { storedLowercaseSql } from "../schema/lowercase.ts";
import type {
  ColumnKind,
  ColumnSchema,
  EngineSql,
  ForeignKeyAction,
  PerEngine,
} from "../schema/table.ts";

/** Options of a foreign key. */
export interface ForeignKeyOptions {
  /** Default "no action": a row that is referred to cannot be deleted. */
  onDelete?: ForeignKeyAction;
  /** Default "no action". */
  onUpdate?: ForeignKeyAction;
  /** The constraint's name, in place of the generated one. */
  name?: string;
  /** "deferred" checks it at the commit; "immediate" only lets a transaction ask for that. */
  deferrable?: "deferred" | "immediate";
  /** False leaves its columns without an index of their own. */
  index?: boolean;
}

/**
 * What a field's methods have recorded.
 * @internal
 */
export interface FieldDefinition extends Omit<ColumnSchema, "name" | "field" | "kind" | "default"> {
  /** The column's name, if it is not the field's. */
  column?: string;
  /** Missing for a foreign key, which takes the type of its target. */
  kind?: ColumnKind;
  /** A value, a function that gives one, or the time of the insert. */
  default?: { value: unknown } | { now: true };
  /** Whether it is a part of the primary key. */
  primaryKey?: boolean;
  /** Whether it has a unique constraint. */
  unique?: boolean;
  /** Whether it has an index. */
  index?: boolean;
  /** What forms and documents call it. */
  label?: string;
  /** What they say about it. */
  help?: string;
  /** The model it refers to, or a function that gives the model. */
  references?: ForeignKeyOptions & { target: unknown; to?: string };
}

export function failField(problem: string): never {
  throw new TypeError(`Cannot define a field: ${problem}`);
}

export function isPerEngine(value: unknown): value is PerEngine {
  return typeof value === "object" && value !== null &&
    Object.entries(value).every(([engine, text]) =>
      ["sqlite", "postgres", "mysql"].includes(engine) && typeof text === "string"
    );
}

export function checkPerEngine(method: string, value: PerEngine): PerEngine {
  if (isPerEngine(value)) return { ...value };
  failField(`${method} takes an object with text for sqlite, postgres or mysql`);
}

function checkSql(method: string, sql: EngineSql): EngineSql {
  if (typeof sql !== "string") return checkPerEngine(method, sql);
  return sql.trim() ? sql : failField(`${method} has no SQL`);
}

/** A model's field. Each method gives a new field, so one field can serve many models. */
export class Field<
  Value,
  HasDefault extends boolean = false,
  IsKey extends boolean = false,
> {
  /** For the type checker only. */
  declare readonly "~types": {
    value: Value;
    hasDefault: HasDefault;
    isKey: IsKey;
  };
  /** What the methods have recorded. */
  readonly "~definition": FieldDefinition;

  /** Fields come from `field`. */
  constructor(definition: FieldDefinition) {
    this["~definition"] = definition;
  }

  #with(change: FieldDefinition): never {
    return new Field({ ...this["~definition"], ...change }) as never;
  }

  /** Allows null, which is also what an insert without the field stores. */
  nullable(): Field<Value | null, HasDefault, IsKey> {
    return this.#with({ nullable: true });
  }

  /** A value becomes the column's default. A function is called for each inserted row. */
  default(value: Value | (() => Value)): Field<Value, true, IsKey> {
    return this.#with({ default: { value }, defaultSql: undefined });
  }

  /** Defaults a datetime to the time of the insert, or a date to its day in UTC. */
  defaultNow(): Field<Value, true, IsKey> {
    return this.#with({ default: { now: true }, defaultSql: undefined });
  }

  /** A default that the database computes, such as `gen_random_uuid()`. */
  defaultSql(sql: EngineSql): Field<Value, true, IsKey> {
    return this.#with({ default: undefined, defaultSql: checkSql("defaultSql()", sql) });
  }

  /** Sets a datetime or date to the present in each update that gives it no value. */
  updateNow(): Field<Value, HasDefault, IsKey> {
    return this.#with({ updateNow: true });
  }

  /** Has the database compute it from the rest of the row, on each write unless `stored` is false. */
  generated(sql: EngineSql, options: { stored?: boolean } = {}): Field<Value, true, IsKey> {
    const stored = options.stored !== false;
    return this.#with({ generated: { sql: checkSql("generated()", sql), stored } });
  }

  /** Has the database keep it as another column in lower case, for a `unique()` that ignores case. */
  lowercaseOf(column: string): Field<Value, true, IsKey> {
    const { kind } = this["~definition"];
    if (typeof column !== "string" || !column || kind !== "string" && kind !== "text") {
      failField("lowercaseOf() takes a column's name, and is for a string or text field");
    }
    return this.generated(storedLowercaseSql(column));
  }

  /** Names the column, in place of the field's own name. */
  column(name: string): Field<Value, HasDefault, IsKey> {
    if (typeof name !== "string" || !name || name.includes("\0")) {
      failField("column() takes a name");
    }
    return this.#with({ column: name });
  }

  /** The column's type on these engines. `(*)` stands for the field's length, digits or members. */
  native(type: PerEngine): Field<Value, HasDefault, IsKey> {
    return this.#with({ native: checkPerEngine("native()", type) });
  }

  /** The column's collation on these engines. "default" is the database's own on PostgreSQL. */
  collate(collation: PerEngine): Field<Value, HasDefault, IsKey> {
    return this.#with({ collation: checkPerEngine("collate()", collation) });
  }

  /** What forms and API documents call it. It makes no migration. */
  label(text: string): Field<Value, HasDefault, IsKey> {
    return this.#with({ label: typeof text === "string" ? text : failField("label() takes text") });
  }

  /** What forms and API documents say about it. It makes no migration. */
  help(text: string): Field<Value, HasDefault, IsKey> {
    return this.#with({ help: typeof text === "string" ? text : failField("help() takes text") });
  }

  /** Allows each value once. Null may repeat. */
  unique(): Field<Value, HasDefault, IsKey> {
    return this.#with({ unique: true });
  }

  /** Indexes the column. */
  index(): Field<Value, HasDefault, IsKey> {
    return this.#with({ index: true });
  }

  /** Makes it the primary key, or a part of it, in place of the automatic `id`. */
  primaryKey(): Field<Value, HasDefault, true> {
    return this.#with({ primaryKey: true });
  }

  /** Makes an integer or bigint the primary key, numbered by the database. */
  autoIncrement(): Field<Value, true, true> {
    return this.#with({ primaryKey: true, autoIncrement: true });
  }
}
