import type { ErrorHandler, Fetchable, Meta, Middleware } from "./contract.ts";

type Conversion = (value: never, init: ResponseInit) => Response;

/**
 * What a router, a mount or a route adds around the handlers inside it. A route is reached through
 * a list of scopes, outermost first.
 */
export class Scope {
  readonly middleware: Middleware[] = [];
  /** By status, or by the prototype of an error class. */
  readonly errorHandlers: Map<unknown, ErrorHandler | Fetchable> = new Map();
  /** By the prototype of a class, or by `Symbol.asyncIterator`. */
  readonly conversions: Map<unknown, Conversion> = new Map();
  readonly tags: readonly string[];
  readonly meta: Meta;

  constructor(options: { middleware?: readonly unknown[]; tags?: readonly string[]; meta?: Meta }) {
    this.tags = options.tags ?? [];
    this.meta = options.meta ?? {};
    this.use(options.middleware ?? []);
  }

  use(middleware: readonly unknown[]): void {
    for (const each of middleware) {
      if (typeof each !== "function") {
        throw new TypeError(`Cannot add middleware: it is ${typeof each}, not a function`);
      }
    }
    this.middleware.push(...middleware as Middleware[]);
  }
}

/** The scopes that all the lists start with. */
export function sharedScopes(lists: readonly (readonly Scope[])[]): readonly Scope[] {
  const first = lists[0]!;
  const fork = first.findIndex((scope, index) => lists.some((list) => list[index] !== scope));
  return fork === -1 ? first : first.slice(0, fork);
}

export function metaOf(holder: object): Meta {
  return (holder as { meta?: Meta }).meta ?? {};
}

/** The `meta` of the scopes, inner ones on top. */
export function mergedMeta(scopes: readonly Scope[]): Meta {
  return Object.assign({}, ...scopes.map((scope) => scope.meta));
}
