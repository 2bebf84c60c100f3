import { ENUM_LENGTH } from "../schema/column-types.ts";
import type { ColumnKind, ColumnSchema, ForeignKeyAction } from "../schema/table.ts";

/** What a JSON field holds unless it is given a type. */
export type JsonValue = string | number | boolean | null | JsonValue[] | {
  [key: string]: JsonValue;
};

/** Options of a foreign key. */
export interface ForeignKeyOptions {
  /** Default "no action": a row that is referred to cannot be deleted. */
  onDelete?: ForeignKeyAction;
  /** Default "no action". */
  onUpdate?: ForeignKeyAction;
  /** The constraint's name, in place of the generated one. */
  name?: string;
}

/**
 * What a field's methods have recorded.
 * @internal
 */
export interface FieldDefinition extends Omit<ColumnSchema, "name" | "kind" | "default"> {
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
  /** The model it refers to, or a function that gives the model. */
  references?: ForeignKeyOptions & { target: unknown; to?: string };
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
    return this.#with({ default: { value } });
  }

  /** Defaults a datetime to the time of the insert, or a date to its day in UTC. */
  defaultNow(): Field<Value, true, IsKey> {
    return this.#with({ default: { now: true } });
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

/** The kinds of field. */
export interface FieldKinds {
  /** Text of at most `length` characters, from 1 to 16,383. */
  string(length: number): Field<string>;
  /** Text of any length. */
  text(): Field<string>;
  /** A 32-bit integer. */
  integer(): Field<number>;
  /** A 64-bit integer. */
  bigint(): Field<bigint>;
  /** A finite double. */
  float(): Field<number>;
  /** An exact number in a string, of `precision` digits with `scale` of them after the point. */
  decimal(precision: number, scale: number): Field<string>;
  /** True or false. */
  boolean(): Field<boolean>;
  /** A calendar day, such as "2024-12-31". */
  date(): Field<string>;
  /** An instant, to the millisecond. */
  datetime(): Field<Date>;
  /** A UUID, read back in lower case. */
  uuid(): Field<string>;
  /** Plain JSON data. The type argument is not checked at run time. */
  json<Value = NonNullable<JsonValue>>(): Field<Value>;
  /** Binary data. */
  bytes(): Field<Uint8Array<ArrayBuffer>>;
  /** One of the given strings. */
  enum<const Member extends string>(members: readonly Member[]): Field<Member>;
  /** Refers to a model's key, or to its unique field `to`, and takes that field's type. */
  foreignKey<Row, Key extends keyof Row, To extends keyof Row = Key>(
    target: { readonly "~types": { row: Row; key: Key } },
    options?: ForeignKeyOptions & { to?: To },
  ): Field<NonNullable<Row[To]>>;
  /**
   * Refers to a model that may be defined later, or to the field's own. TypeScript cannot follow
   * such a cycle, so give the type of a key that is not a number: `foreignKey<string>(() => Tag)`.
   */
  foreignKey<Value = number>(
    target: () => void,
    options?: ForeignKeyOptions & { to?: string },
  ): Field<NoInfer<Value>>;
}

function within(
  what: string,
  value: number,
  [min, max]: [number, number],
): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new TypeError(
    `Cannot define a field: ${what} must be an integer from ${min} to ${max}, and is ${value}`,
  );
}

function checkMembers(members: readonly string[]): string[] {
  // MySQL ignores trailing spaces, and would take "a " for "a".
  const fits = (member: unknown) =>
    typeof member === "string" && member.length <= ENUM_LENGTH &&
    !/\0| $/.test(member);
  if (
    Array.isArray(members) && members.length && members.every(fits) &&
    new Set(members).size === members.length
  ) {
    return [...members];
  }
  throw new TypeError(
    `Cannot define a field: an enum needs distinct strings of at most ${ENUM_LENGTH} characters with no trailing space`,
  );
}

/** Makes the fields of a model. The limits are the lowest among the three engines. */
export const field: FieldKinds = {
  string: (length) =>
    new Field({
      kind: "string",
      length: within("length", length, [1, 16_383]),
    }),
  text: () => new Field({ kind: "text" }),
  integer: () => new Field({ kind: "integer" }),
  bigint: () => new Field({ kind: "bigint" }),
  float: () => new Field({ kind: "float" }),
  decimal: (precision, scale) =>
    new Field({
      kind: "decimal",
      precision: within("precision", precision, [1, 65]),
      scale: within("scale", scale, [0, Math.min(precision, 30)]),
    }),
  boolean: () => new Field({ kind: "boolean" }),
  date: () => new Field({ kind: "date" }),
  datetime: () => new Field({ kind: "datetime" }),
  uuid: () => new Field({ kind: "uuid" }),
  json: () => new Field({ kind: "json" }),
  bytes: () => new Field({ kind: "bytes" }),
  enum: (members) => new Field({ kind: "enum", values: checkMembers(members) }),
  foreignKey: (target: unknown, options?: object) =>
    new Field<never>({ references: { ...options, target } }),
};
