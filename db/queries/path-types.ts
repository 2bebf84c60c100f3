import type { Flat } from "../tables/row-types.ts";

type Leaf = string | number | bigint | boolean | Date | Uint8Array;

/** A path, its value, and whether a list is on the way. */
type Step<Path, Value, IsMany> = { path: Path; value: Value; isMany: IsMany };

type Members<Of, Prefix extends string, Null, IsMany> = Of extends Leaf | readonly unknown[] | null
  ? never
  : string extends keyof Of ? never
  : {
    [Name in keyof Of & string]: Step<`${Prefix}${Name}`, Of[Name] | Null, IsMany>;
  }[keyof Of & string];

/** Replaces each step that ends at a row, or at a list of rows, with those to its members. */
type Deeper<Each> = Each extends Step<infer Path extends string, infer Value, infer IsMany>
  ? NonNullable<Value> extends Leaf ? Each
  : NonNullable<Value> extends readonly (infer Item)[] ? Members<Item, `${Path}.`, null, true>
  : Members<NonNullable<Value>, `${Path}.`, Extract<Value, null>, IsMany>
  : never;

// Written out to a depth of three, since TypeScript gives up on a recursion over a type parameter.
type Paths<Of, IsMany> = Deeper<Deeper<Deeper<Members<Of, "", never, false>>>> extends infer All ? {
    [
      Each in All as Each extends Step<infer Path extends string, Leaf | null, IsMany> ? Path
        : never
    ]: Each extends { value: infer Value } ? Value : never;
  }
  : never;

/**
 * The value at one of the paths.
 * @internal
 */
export type ValueAt<Paths, Path> = Path extends keyof Paths ? Paths[Path] : never;

/**
 * What a query's `with` methods have added that has one value for each row, by its path.
 * @internal
 */
export type AddedValues<Row, Result> = Paths<Omit<Result, keyof Row>, false>;

/**
 * The same, with the fields of lists of related rows and of many-to-many fields.
 * @internal
 */
export type FilterPaths<Row, Result, Links> = Paths<
  & Omit<Result, keyof Row>
  & { [Name in Exclude<keyof Links, keyof Result>]: LinkedRow<Links[Name]>[] },
  boolean
>;

/**
 * The links of a model that has no many-to-many field.
 * @internal
 */
export type NoLinks = Record<never, never>;

/**
 * The row at the far end of a many-to-many field.
 * @internal
 */
export type LinkedRow<Link> = Link extends { row: infer Row } ? Row : never;

/**
 * The key of that row.
 * @internal
 */
export type LinkedKey<Link> = Link extends { key: infer Key } ? Key : never;

/**
 * Values to write, which may have a list of keys for each many-to-many field.
 * @internal
 */
export type WithLinks<Values, Links> = [keyof Links] extends [never] ? Values
  : Flat<Values & { [Name in keyof Links]?: readonly LinkedKey<Links[Name]>[] }>;

/**
 * A figure to compute from the values of a field. `{ count: "*" }` counts rows.
 * @internal
 */
export type Figure<Values, Name = keyof Values & string> =
  | { count: Name | "*" }
  | { sum: Name }
  | { avg: Name }
  | { min: Name }
  | { max: Name };

/**
 * An average: a string for a decimal, and else a number.
 * @internal
 */
export type Average<Value> = NonNullable<Value> extends string ? string : number;

/**
 * The results of figures. `Empty` is what they are without rows: null, or never for a group.
 * @internal
 */
export type Figures<Values, Wanted, Empty> = {
  -readonly [Name in keyof Wanted]: Wanted[Name] extends { count: unknown } ? number
    : Wanted[Name][keyof Wanted[Name]] extends infer Path extends keyof Values ?
        | (Wanted[Name] extends { avg: unknown } ? Average<Values[Path]> : Values[Path])
        | Extract<Values[Path], null>
        | Empty
    : never;
};
