import type { Scope } from "../scope.ts";
import { iterableBody } from "./iterable-body.ts";
import { LazyQuery } from "./query.ts";

export type Conversion = (value: never, init: ResponseInit) => Response;
type BuiltIn = (value: never, init: ResponseInit | undefined, server?: Server) => Response;

/** A server that has a faster way than `new Response` to answer with a whole body. */
export interface Server {
  createResponse?(body: string, headers: Record<string, string>, status?: number): Response;
  createText?(text: string): Response;
  createJson?(value: unknown): Response;
}

export type Respond = (value: unknown, init?: ResponseInit, server?: Server) => Response;

/** A value that knows its own answer. */
export interface Responder {
  toResponse(): Response;
}

export function isResponder(value: unknown): value is Responder {
  return typeof (value as Partial<Responder> | undefined)?.toResponse === "function";
}

const TEXT = { "content-type": "text/plain; charset=utf-8" };
const JSON_TYPE = { "content-type": "application/json" };
const BYTES = "application/octet-stream";

function forbidsBody(status: number | undefined): boolean {
  return status === 204 || status === 205 || status === 304;
}

function withBody(body: BodyInit, type: string, init: ResponseInit | undefined): Response {
  if (init === undefined) return new Response(body, { headers: { "content-type": type } });
  if (forbidsBody(init.status)) {
    if (body instanceof ReadableStream) body.cancel().catch(() => {});
    return new Response(null, init);
  }
  const headers = new Headers(init.headers);
  if (!headers.has("content-type")) headers.set("content-type", type);
  return new Response(body, { status: init.status, statusText: init.statusText, headers });
}

function withText(
  text: string,
  headers: typeof TEXT,
  init: ResponseInit | undefined,
  server?: Server,
): Response {
  const status = init?.status ?? 200;
  const hasOnlyStatus = !init?.headers && !init?.statusText && status >= 200 && status < 600;
  return hasOnlyStatus && !forbidsBody(status) && server?.createResponse
    ? server.createResponse(text, headers, status)
    : withBody(text, headers["content-type"], init);
}

const fromText: BuiltIn = (text: string, init, server) =>
  init === undefined && server?.createText
    ? server.createText(text)
    : withText(text, TEXT, init, server);

const fromJson: BuiltIn = (value, init, server) => {
  if (init === undefined && server?.createJson) return server.createJson(value);
  const text = JSON.stringify(value);
  if (text === undefined) throw new TypeError("Cannot send JSON: the value has no JSON form");
  return withText(text, JSON_TYPE, init, server);
};

function fromUrl(url: URL, init: ResponseInit | undefined): Response {
  const headers = new Headers(init?.headers);
  headers.set("location", url.href);
  const status = init?.status ?? 0;
  return new Response(null, { status: status >= 300 && status < 400 ? status : 307, headers });
}

function fromIterable(source: AsyncIterable<unknown>, init: ResponseInit | undefined): Response {
  return withBody(iterableBody(source), BYTES, init);
}

/** For values that JSON would turn into `{}` or nothing without a word. */
function refuse(value: object): never {
  const kind = value.constructor.name;
  throw new TypeError(`Cannot convert the returned ${kind}: add router.convert(${kind}, ...)`);
}

const fromBytes: BuiltIn = (bytes: BodyInit, init) => withBody(bytes, BYTES, init);

const builtIns = new Map<unknown, BuiltIn>([
  [String.prototype, fromText],
  [Object.prototype, fromJson],
  [ArrayBuffer.prototype, fromBytes],
  [DataView.prototype, fromBytes],
  [Object.getPrototypeOf(Uint8Array.prototype), fromBytes],
  [ReadableStream.prototype, fromBytes],
  [Blob.prototype, (blob: Blob, init) => withBody(blob, blob.type || BYTES, init)],
  [URL.prototype, fromUrl],
  [Symbol.asyncIterator, fromIterable],
  [Object.getPrototypeOf(function* () {}).prototype, fromIterable],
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

const respondByDefault = respondWith(builtIns);

/** The conversion of returned values inside these scopes. */
export function createRespond(scopes: readonly Scope[]): Respond {
  if (scopes.every((scope) => scope.conversions.size === 0)) return respondByDefault;
  const conversions = new Map(builtIns);
  for (const scope of scopes) {
    for (const [key, convert] of scope.conversions) {
      conversions.set(key, (value, init) => convert(value, init ?? {}));
    }
  }
  return respondWith(conversions);
}

function respondWith(conversions: ReadonlyMap<unknown, BuiltIn>): Respond {
  const fromString = conversions.get(String.prototype)!;
  const fromObject = conversions.get(Object.prototype)!;
  const fromAsyncIterable = conversions.get(Symbol.asyncIterator)!;

  function conversionFor(value: NonNullable<unknown>): BuiltIn {
    let prototype = Object.getPrototypeOf(value);
    while (prototype !== Object.prototype && prototype !== null) {
      const found = conversions.get(prototype);
      if (found) return found;
      prototype = Object.getPrototypeOf(prototype);
    }
    return (value as AsyncIterable<unknown>)[Symbol.asyncIterator] ? fromAsyncIterable : fromObject;
  }

  return (value, init, server) => {
    if (typeof value === "string") return fromString(value as never, init, server);
    if (value instanceof Response) return value;
    if (value === undefined) return new Response(null, { ...init, status: init?.status ?? 204 });
    if (value === null) return fromJson(value as never, init, server);
    if (isResponder(value)) return value.toResponse();
    return conversionFor(value)(value as never, init, server);
  };
}
