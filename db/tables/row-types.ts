/**
 * Shows an intersection as one object.
 * @internal
 */
export type Flat<T> = { [Name in keyof T]: T[Name] } & NonNullable<unknown>;

/** The fields that an insert may leave out. */
export type OptionalFields<Row, Defaults> = {
  [Name in keyof Row]: Name extends Defaults ? Name
    : null extends Row[Name] ? Name
    : never;
}[keyof Row];

/**
 * A row in which nullable fields and those with defaults are optional.
 * @internal
 */
export type NewRow<Row, Defaults> = Flat<
  & WrittenRow<Omit<Row, OptionalFields<Row, Defaults>>>
  & Partial<WrittenRow<Pick<Row, OptionalFields<Row, Defaults>>>>
>;

type AnyBytes<Value> = Value extends Uint8Array ? Uint8Array : Value;

/**
 * A row to write: bytes are read with an ArrayBuffer of their own, and may be written from any.
 * @internal
 */
export type WrittenRow<Row> = { [Name in keyof Row]: AnyBytes<Row[Name]> };

/**
 * A field's name, from that or from its entry in `Model.c`.
 * @internal
 */
export type Unqualified<Name> = Name extends `${string}.${infer Rest}` ? Unqualified<Rest> : Name;
