import type { EndpointSchema, SchemaType } from "../schemas/standard.ts";

/**
 * The schemas directly inside a Zod definition.
 *
 * @internal
 */
export type InnerSchemas<Def> = Def extends { shape: infer Shape } ? Shape[keyof Shape]
  : Def extends { options: readonly (infer Item)[] } | { items: readonly (infer Item)[] } ? Item
  : Def extends { getter: () => infer Inner } ? Inner
  : Def[keyof Def & ("innerType" | "element" | "valueType" | "left" | "right")];

/**
 * `true` if there is a Zod codec in the first levels of these schemas.
 *
 * @internal
 */
export type HasCodec<Schemas, Depth extends unknown[] = []> = Depth["length"] extends 12 ? false
  : (Schemas extends { _zod: { def: infer Def } } ? Def : never) extends infer Defs
    ? [Defs] extends [never] ? false
    : [Extract<Defs, { reverseTransform: object }>] extends [never]
      ? HasCodec<InnerSchemas<Defs>, [...Depth, unknown]>
    : true
  : never;

/**
 * What a handler may give to a response schema: what it takes, or what its codecs decode to.
 *
 * @internal
 */
export type Sendable<Schema extends EndpointSchema> = HasCodec<Schema> extends true
  ? SchemaType<Schema, "input" | "output">
  : SchemaType<Schema, "input">;
