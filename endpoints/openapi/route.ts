/** One entry of a router's `routes`. */
export interface DocumentedRoute {
  /** The full path, as in `/teams/{team}`. A route without one is left out. */
  readonly path: string | undefined;
  /** The methods, or `["*"]`. */
  readonly methods: readonly string[];
  /** The default `operationId`. */
  readonly name: string | undefined;
  /** The route's tags. */
  readonly tags: readonly string[];
  /** The path parameters, each with its JSON Schema. */
  readonly params: readonly { readonly name: string; readonly schema: Record<string, unknown> }[];
  /** The handler's and the route's `meta`. */
  readonly meta: { readonly [key: string]: unknown };
  /** The `meta` of the middleware around the route. */
  readonly middleware: readonly { readonly [key: string]: unknown }[];
}
