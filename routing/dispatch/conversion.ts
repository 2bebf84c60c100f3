import type { Scope } from "../scope.ts";
import { BYTES, checkCharset, fromJson, fromText, fromUrl, withBody } from "./bodies.ts";
import type { Exchange, Respond } from "./exchange.ts";
import { fromForeignResponse, isForeignResponse } from "./foreign-response.ts";
import { isChunk, iterableBody, notAChunk, resumed } from "./iterable-body.ts";
import { LazyQuery } from "./query.ts";

type BuiltIn = (value: never, init: ResponseInit | undefined, exchange: Exchange) => Response;

/** A value that knows its own answer. */
export interface Responder {
  toResponse(): Response;
}

export function isResponder(value: unknown): value is Responder {
  return typeof (value as Partial<Responder> | undefined)?.toResponse === "function";
}

/** What a user's function gave in the place of a response, as the runtime's own kind. */
export function asResponse(value: unknown): Response {
  if (value instanceof Response || value instanceof Promise) return value as Response;
  if (isForeignResponse(value)) return fromForeignResponse(value);
  throw new TypeError(`Cannot answer: a conversion gave ${typeof value} instead of a Response`);
}

const fromBytes: BuiltIn = (bytes: BodyInit, init) => withBody(bytes, BYTES, init);

const fromChunks: BuiltIn = (source: AsyncIterable<unknown>, init) => {
  const headers = init?.headers && new Headers(init.headers);
  const body = iterableBody(source, headers && ((text) => checkCharset(text, headers)));
  return withBody(body, BYTES, init);
};

/** For values that JSON would turn into `{}` or nothing without a word. */
function refuse(value: object): never {
  const kind = value.constructor?.name;
  throw new TypeError(`Cannot convert the returned ${kind}: add router.convert(${kind}, ...)`);
}

/** Whether all that an instance holds is out of JSON's sight, as in a `WeakMap` or behind getters. */
function isOpaque(value: object): boolean {
  if (typeof value !== "object" || "toJSON" in value || Object.keys(value).length > 0) return false;
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind !== "Object") return !["Array", "Number", "Boolean"].includes(kind);
  const members = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value));
  return Object.values(members).some(({ get }) => get);
}

const GENERATOR = Object.getPrototypeOf(function* () {}).prototype;

const builtIns = new Map<unknown, BuiltIn>([
  [String.prototype, fromText],
  [Object.prototype, fromJson],
  [ArrayBuffer.prototype, fromBytes],
  [DataView.prototype, fromBytes],
  [Object.getPrototypeOf(Uint8Array.prototype), fromBytes],
  [ReadableStream.prototype, fromChunks],
  [Blob.prototype, (blob: Blob, init) => withBody(blob, blob.type || BYTES, init)],
  [URL.prototype, fromUrl],
  [Symbol.asyncIterator, fromChunks],
  [Error.prototype, (error) => {
    throw error;
  }],
  ...[Map, Set, Function, Symbol, Promise, FormData, URLSearchParams, Headers, Request]
    .map(({ prototype }) => [prototype, refuse] as const),
  [Object.getPrototypeOf(Object.getPrototypeOf([].values())), () => {
    throw new TypeError("Cannot convert the returned iterator: spread it into an array");
  }],
  [LazyQuery.prototype, () => {
    throw new TypeError("Cannot convert the returned query: use Object.fromEntries(query)");
  }],
]);

const respondByDefault = respondWith(new Map(builtIns));

/** The conversion of returned values inside these scopes. */
export function createRespond(scopes: readonly Scope[]): Respond {
  if (scopes.every((scope) => scope.conversions.size === 0)) return respondByDefault;
  const conversions = new Map(builtIns);
  for (const scope of scopes) {
    for (const [key, convert] of scope.conversions) {
      conversions.set(key, (value, init) => asResponse(convert(value, init ?? {})));
    }
  }
  return respondWith(conversions);
}

function respondWith(conversions: Map<unknown, BuiltIn>): Respond {
  const fromString = conversions.get(String.prototype)!;
  const fromObject = conversions.get(Object.prototype)!;
  const fromAsyncIterable = conversions.get(Symbol.asyncIterator)!;

  /** The first item tells a generator of chunks from one of events. */
  const fromGenerator: BuiltIn = (generator: Generator<unknown>, init, exchange) => {
    const first = generator.next();
    const hasChunks = first.done || isChunk(first.value);
    if (!hasChunks && fromAsyncIterable === fromChunks) {
      generator.return(undefined);
      throw notAChunk(first.value);
    }
    const convert = hasChunks ? fromChunks : fromAsyncIterable;
    return convert(resumed(first, generator) as never, init, exchange);
  };
  if (!conversions.has(GENERATOR)) conversions.set(GENERATOR, fromGenerator);

  function conversionFor(value: object): BuiltIn {
    let prototype = Object.getPrototypeOf(value);
    const isPlain = prototype === Object.prototype || prototype === null;
    while (prototype !== Object.prototype && prototype !== null) {
      const found = conversions.get(prototype);
      if (found) return found;
      prototype = Object.getPrototypeOf(prototype);
    }
    if ((value as AsyncIterable<unknown>)[Symbol.asyncIterator]) return fromAsyncIterable;
    if (isPlain || Array.isArray(value)) return fromObject;
    if (isForeignResponse(value)) return fromForeignResponse;
    return fromObject === fromJson && isOpaque(value) ? refuse : fromObject;
  }

  return (value, init, exchange) => {
    if (typeof value === "string") return fromString(value as never, init, exchange);
    if (value instanceof Response) return value;
    if (value === undefined) return new Response(null, { ...init, status: init?.status ?? 204 });
    if (value === null) return fromJson(value, init, exchange);
    if (isResponder(value)) return asResponse(value.toResponse());
    return conversionFor(value)(value as never, init, exchange);
  };
}
