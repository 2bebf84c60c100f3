import { ENUM_LENGTH, STORAGES } from "../schema/column-types.ts";
import type { ColumnType, PerEngine, TimeStorage } from "../schema/table.ts";
import { checkPerEngine, failField, Field, type ForeignKeyOptions } from "./field.ts";
import { manyToMany, type ManyToManyField, type ManyToManyOptions } from "./many-to-many.ts";

/** What a JSON field holds unless it is given a type. */
export type JsonValue = string | number | boolean | null | JsonValue[] | {
  [key: string]: JsonValue;
};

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
  /** An exact number in a string, of any size: PostgreSQL's plain `numeric`. */
  decimal(): Field<string>;
  /** An exact number in a string, of `precision` digits with `scale` of them after the point. */
  decimal(precision: number, scale: number): Field<string>;
  /** True or false. "letters" is for a SQLite column that holds 't' and 'f'. */
  boolean(options?: { storedAs?: "letters" }): Field<boolean>;
  /** A calendar day, such as "2024-12-31". */
  date(): Field<string>;
  /** A time of day, such as "09:30:00", to the microsecond. */
  time(): Field<string>;
  /** An instant, to the millisecond. `storedAs` is for a SQLite column that others write too. */
  datetime(options?: { storedAs?: TimeStorage }): Field<Date>;
  /** A UUID, read back in lower case. SQLite and MySQL may hold it as 32 digits or 16 bytes. */
  uuid(options?: { storedAs?: "hex" | "bytes" }): Field<string>;
  /** Plain JSON data. The type argument is not checked at run time. */
  json<Value = NonNullable<JsonValue>>(): Field<Value>;
  /** Binary data. */
  bytes(): Field<Uint8Array<ArrayBuffer>>;
  /** One of the given strings. */
  enum<const Member extends string>(members: readonly Member[]): Field<Member>;
  /** A list of another field's values, on PostgreSQL. */
  array<Item>(item: Field<Item>): Field<Item[]>;
  /** A column of a type that no field has, as its text. The type argument is not checked. */
  other<Value = string>(type: PerEngine): Field<NoInfer<Value>>;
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
  /** Links each row to any number of a model's rows, in a table of its own. */
  manyToMany<Row, Key extends keyof Row>(
    target: { readonly "~types": { row: Row; key: Key } },
    options?: ManyToManyOptions,
  ): ManyToManyField<{ row: Row; key: Row[Key] }>;
  /** Links each row to others of the same model, in one direction. */
  manyToMany(target: "self", options?: ManyToManyOptions): ManyToManyField<"self">;
  /** Links to a model that is defined later, whose row and key TypeScript must be told. */
  manyToMany<Row = Record<string, unknown>, Key = number>(
    target: () => void,
    options?: ManyToManyOptions,
  ): ManyToManyField<NoInfer<{ row: Row; key: Key }>>;
}

function within(
  what: string,
  value: number,
  [min, max]: [number, number],
): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  failField(`${what} must be an integer from ${min} to ${max}, and is ${value}`);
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
  failField(
    `an enum needs distinct strings of at most ${ENUM_LENGTH} characters with no trailing space`,
  );
}

function decimal(precision?: number, scale?: number): Field<string> {
  if (precision === undefined && scale === undefined) return new Field({ kind: "decimal" });
  return new Field({
    kind: "decimal",
    precision: within("precision", precision!, [1, 65]),
    scale: within("scale", scale!, [0, Math.min(precision!, 30)]),
  });
}

function storable<Value>(kind: keyof typeof STORAGES) {
  return ({ storedAs }: Pick<ColumnType, "storedAs"> = {}): Field<Value> => {
    if (storedAs === undefined) return new Field({ kind });
    const forms: readonly string[] = STORAGES[kind];
    if (!forms.includes(storedAs)) failField(`storedAs must be one of ${forms.join(", ")}`);
    return new Field({ kind, storedAs });
  };
}

const itemKeys = ["kind", "length", "precision", "scale", "values", "native", "nullable"];

function array<Item>(item: Field<Item>): Field<Item[]> {
  const { kind, ...rest } = item instanceof Field ? item["~definition"] : { kind: undefined };
  if (!kind || kind === "array" || Object.keys(rest).some((key) => !itemKeys.includes(key))) {
    failField("an array's item must be a plain field, with at most nullable() and native()");
  }
  return new Field({ kind: "array", of: { kind, ...rest } });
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
  decimal,
  boolean: storable("boolean"),
  date: () => new Field({ kind: "date" }),
  time: () => new Field({ kind: "time" }),
  datetime: storable("datetime"),
  uuid: storable("uuid"),
  json: () => new Field({ kind: "json" }),
  bytes: () => new Field({ kind: "bytes" }),
  enum: (members) => new Field({ kind: "enum", values: checkMembers(members) }),
  array,
  other: (type) => new Field({ kind: "other", native: checkPerEngine("other()", type) }),
  foreignKey: (target: unknown, options?: object) =>
    new Field<never>({ references: { ...options, target } }),
  manyToMany,
};
