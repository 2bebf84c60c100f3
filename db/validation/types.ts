import type { AnyModel } from "../definitions/types.ts";
import type { Engine } from "../schema/table.ts";
import type { Flat, OptionalFields } from "../tables/row-types.ts";

/**
 * A problem with a value, as Standard Schema describes one.
 * @internal
 */
export interface SchemaIssue {
  /** What is wrong, fit to show. */
  readonly message: string;
  /** The keys that lead to the value. */
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/**
 * A schema's verdict.
 * @internal
 */
export type Verdict<Output = unknown> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/**
 * A Standard Schema from any library.
 * @internal
 */
export interface OtherSchema<Input = unknown, Output = unknown> {
  /** The interface that the libraries share. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** What `schemaOf` makes: a Standard Schema with Standard JSON Schema. */
export interface ModelSchema<Input, Output> {
  /** The interface that frameworks read. */
  readonly "~standard": OtherSchema<Input, Output>["~standard"] & {
    readonly jsonSchema: Readonly<
      Record<"input" | "output", (options: { readonly target: string }) => Record<string, unknown>>
    >;
  };
  /** The schema of a list of these. */
  array(): ModelSchema<Input[], Output[]>;
  /** The schema of one of these or null. */
  nullable(): ModelSchema<Input | null, Output | null>;
}

/**
 * Creating a row, changing one, or showing one.
 * @internal
 */
export type Purpose = "insert" | "update" | "row";

/**
 * A model's row with the keys of each many-to-many field, or any row if nothing is known of the model.
 * @internal
 */
export type KnownRow<Of extends AnyModel> = unknown extends Of["~types"]["row"]
  ? Record<string, unknown>
  : keyof Of["links"] extends never ? Of["~types"]["row"]
  : string extends keyof Of["links"] ? Of["~types"]["row"]
  :
    & Of["~types"]["row"]
    & { [Name in keyof Of["links"]]: Awaited<ReturnType<Of["links"][Name]["keys"]>> };

type AnyField<Value = unknown, HasDefault = boolean> = {
  readonly "~types": { value: Value; hasDefault: HasDefault };
};

/**
 * Members that are no columns: each a field, a field in brackets for a list, or a schema.
 * @internal
 */
export type Extras = Readonly<Record<string, AnyField | readonly [AnyField] | OtherSchema>>;

/**
 * A value, or a promise of it.
 * @internal
 */
export type Eventual<T> = T | Promise<T>;

/** A check of one field: a schema, or a function that gives a message for a wrong value. */
export type Refinement<Value> =
  | OtherSchema<unknown, Value | undefined>
  | ((value: NonNullable<Value>) => Eventual<string | undefined>);

/** Options of `schemaOf`. */
export interface SchemaOfOptions<
  Of extends AnyModel,
  For extends Purpose,
  Name extends keyof KnownRow<Of>,
  Omitted extends Name,
  Extra extends Extras,
> {
  /** "insert" needs what the model needs, "update" takes any of the fields, "row" has them all. */
  for: For;
  /** The fields that a client may write or see. */
  fields: readonly Name[];
  /** Fields to take out of `fields`. */
  omit?: readonly Omitted[];
  /** Further checks, by field. They see only values that suit the model, and never null. */
  refine?: NoInfer<{ readonly [Key in Name]?: Refinement<KnownRow<Of>[Key]> }>;
  /** Members that are not fields of the model. */
  extra?: Extra;
  /** Checks the valid fields together. It gives a message, messages by field, or nothing. */
  check?: NoInfer<
    (values: Side<Of, For, Exclude<Name, Omitted>, Extra, "output">) => Eventual<
      string | { [Key in Name | keyof Extra]?: string | undefined } | undefined
    >
  >;
  /** Its title in JSON Schema, and so its name in OpenAPI. */
  name?: string;
  /** Holds values to this engine's limits alone. Default: to those of all three. */
  engine?: Engine;
}

type Sent<Value> = Value extends Date ? Date | string
  : Value extends bigint ? bigint | string | number
  : Value extends Uint8Array ? Uint8Array | Blob | string
  : Value extends (Date | bigint | Uint8Array | null)[] ? Sent<Value[number]>[]
  : Value;

type Shown<Value> = Value extends Uint8Array ? string
  : Value extends (Uint8Array | null)[] ? Shown<Value[number]>[]
  : Value;

type OnSide<Value, For, Which> = Which extends "input" ? Sent<Value>
  : For extends "row" ? Shown<Value>
  : Value;

type ExtraValue<Member, For, Which extends "input" | "output"> = Member extends OtherSchema
  ? NonNullable<Member["~standard"]["types"]>[Which]
  : Member extends readonly [AnyField<infer Item>] ? OnSide<Item, For, Which>[]
  : Member extends AnyField<infer Value> ? OnSide<Value, For, Which>
  : never;

type OptionalExtras<Extra, For, Which extends "input" | "output"> = {
  [Key in keyof Extra]: undefined extends ExtraValue<Extra[Key], For, Which> ? Key
    : For extends "row" ? never
    : For extends "update" ? Key
    : Extra[Key] extends AnyField<infer Value, infer HasDefault>
      ? null extends Value ? Key : [HasDefault, Which] extends [true, "input"] ? Key : never
    : never;
}[keyof Extra];

type WithOptional<Values, Optional> = Flat<
  & Omit<Values, Optional & keyof Values>
  & Partial<Pick<Values, Optional & keyof Values>>
>;

/**
 * What a schema takes or gives.
 * @internal
 */
export type Side<
  Of extends AnyModel,
  For,
  Name extends keyof KnownRow<Of>,
  Extra,
  Which extends "input" | "output",
> = WithOptional<
  & { [Key in Name]: OnSide<KnownRow<Of>[Key], For, Which> }
  & { -readonly [Key in keyof Extra]: ExtraValue<Extra[Key], For, Which> },
  | OptionalExtras<Extra, For, Which>
  | (For extends "row" ? never
    : For extends "update" ? Name
    : OptionalFields<KnownRow<Of>, Of["~types"]["defaults"]>)
>;
