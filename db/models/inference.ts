import type { AnyModel } from "../definitions/types.ts";
import type { Flat } from "../tables/row-types.ts";
import type { Model } from "./types.ts";

/**
 * Any model's fields.
 * @internal
 */
export type Fields = Record<
  string,
  { readonly "~types": { value: unknown; hasDefault: boolean; isKey: boolean } }
>;

type IsUpper<Letter extends string> = Letter extends Lowercase<Letter> ? false
  : true;
type StartsLower<Text extends string> = Text extends `${infer First}${string}`
  ? First extends Uppercase<First> ? false : true
  : false;

/** The same rule as `snakeCase`: "HTTPLog" becomes "http_log". */
type SnakeCase<Text extends string, Previous extends string = "_"> = string extends Text ? string
  : Text extends `${infer Letter}${infer Rest}` ? `${IsUpper<Letter> extends false ? ""
      : Previous extends "_" ? ""
      : IsUpper<Previous> extends false ? "_"
      : StartsLower<Rest> extends true ? "_"
      : ""}${Lowercase<Letter>}${SnakeCase<Rest, Letter>}`
  : "";

type Shape = AnyModel["~types"];
type Nothing = { row: unknown; defaults: never; key: never };

/** The later shape's fields replace the earlier one's, and so does its key if it has one. */
type Override<Earlier extends Shape, Later extends Shape> = {
  row: Omit<Earlier["row"], keyof Later["row"]> & Later["row"];
  defaults:
    | Exclude<Earlier["defaults"], keyof Later["row"]>
    | Later["defaults"];
  key: [Later["key"]] extends [never] ? Earlier["key"] : Later["key"];
};

type Inherited<Parents> = Parents extends AnyModel ? Parents["~types"]
  : Parents extends readonly [...infer Rest, infer Last extends AnyModel]
    ? Override<Inherited<Rest>, Last["~types"]>
  : Nothing;

type Flagged<Own extends Fields, Flag extends "hasDefault" | "isKey"> = {
  [Name in keyof Own]: Own[Name]["~types"][Flag] extends true ? Name : never;
}[keyof Own];

type LinkName<Own> = {
  [Name in keyof Own]: Own[Name] extends { "~link": unknown } ? Name : never;
}[keyof Own];

type InheritedLinks<Parents> = Parents extends { "~types": unknown; "~links"?: infer Links }
  ? NonNullable<Links>
  : Parents extends readonly [...infer Rest, infer Last]
    ? InheritedLinks<Rest> & InheritedLinks<Last>
  : Record<never, never>;

type OwnLinks<Own, Self> = {
  [Name in LinkName<Own>]: Own[Name] extends { "~types": { target: infer Target } }
    ? Target extends "self" ? Self : Target
    : never;
};

type LinksOf<Own, Parents, Of extends Shape> = (
  & Omit<InheritedLinks<Parents>, keyof Own>
  & OwnLinks<Own, { row: Flat<Of["row"]>; key: Of["row"][Of["key"] & keyof Of["row"]] }>
) extends infer Links ? [keyof Links] extends [never] ? Record<never, never> : Flat<Links>
  : never;

type Declared<Own extends Fields, Parents, Key extends string> = Override<
  Inherited<Parents>,
  {
    row: {
      -readonly [Name in keyof Own as Own[Name] extends { "~link": unknown } ? never : Name]:
        Own[Name]["~types"]["value"];
    };
    defaults: Flagged<Own, "hasDefault">;
    key: Flagged<Own, "isKey"> | Key;
  }
>;

type WithId<Of extends Shape, IsAbstract, GivenKey> = [GivenKey] extends [false]
  ? Omit<Of, "key"> & { key: never }
  : IsAbstract extends true ? Of
  : [Of["key"]] extends [never] ? Override<{ row: { id: number }; defaults: "id"; key: "id" }, Of>
  : Of;

type InSchema<Schema extends string, Table extends string> = [Schema] extends [never] ? Table
  : `${Schema}.${Table}`;

/**
 * The names that a model's options may use.
 * @internal
 */
export type FieldName<Own, Parents> =
  & (keyof Own | keyof Inherited<Parents>["row"] | "id")
  & string;

/**
 * The model that `model` makes from its arguments.
 * @internal
 */
export type DefinedModel<
  Name extends string,
  Own extends Fields,
  Parents,
  Key extends string,
  Table extends string,
  IsAbstract,
  Schema extends string = never,
  GivenKey = unknown,
> = WithId<Declared<Own, Parents, Key>, IsAbstract, GivenKey> extends infer Of extends Shape
  ? Model<
    Flat<Of["row"]>,
    Of["defaults"],
    InSchema<Schema, [Table] extends [never] ? SnakeCase<Name> : Table>,
    Of["key"],
    LinksOf<Own, Parents, Of>
  >
  : never;
