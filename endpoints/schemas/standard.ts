/** A Standard Schema (version 1), as Zod, Valibot, ArkType and others make them. */
export interface EndpointSchema {
  /** The interface that the libraries share. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

/**
 * What a schema says about a value.
 *
 * @internal
 */
export type SchemaResult = { readonly value: unknown; readonly issues?: undefined } | {
  readonly issues: readonly {
    readonly message: string;
    readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
  }[];
};

/**
 * The type that a schema takes or gives.
 *
 * @internal
 */
export type SchemaType<Schema extends EndpointSchema, Side extends "input" | "output"> =
  NonNullable<Schema["~standard"]["types"]>[Side];
