/**
 * Facts that Deno knows for free but offers only through a stream, which costs more than the rest of
 * a request. Each gives nothing if Deno's objects have changed, and callers then take the slow way.
 */

interface InnerBody {
  streamOrStatic?: object & { body?: unknown; consumed?: boolean };
}

interface Inner {
  body?: InnerBody | null;
  bodyDecoded?: boolean;
  headerList?: [string, string][];
  header?(name: string): string | null;
}

function keyOf(sample: object, description: string): symbol {
  const keys = Object.getOwnPropertySymbols(sample);
  return keys.find((key) => key.description === description) ?? Symbol("absent");
}

const REQUEST = keyOf(new Request("http://localhost/"), "request");
const RESPONSE = keyOf(new Response(), "response");

type Slots = Partial<Record<symbol, Inner>>;

const innerRequest = (request: object) => (request as Slots)[REQUEST];
const innerResponse = (response: object) => (response as Slots)[RESPONSE];

function isInMemory(body: InnerBody | null | undefined): boolean {
  return body?.streamOrStatic !== undefined && !(body.streamOrStatic instanceof ReadableStream);
}

/** Reading `request.headers` would make Deno send the response by a longer way. */
export function hostOf(request: Request): string | null {
  const inner = innerRequest(request);
  return inner?.header ? inner.header("host") : request.headers.get("host");
}

/** Whether the body came with its headers, and so cannot stall. */
export function hasArrived(request: Request): boolean {
  return isInMemory(innerRequest(request)?.body);
}

/** The bytes of such a body, if it is unread. From then on it counts as read. */
export function takeArrived(request: Request): Uint8Array | undefined {
  const source = innerRequest(request)?.body?.streamOrStatic;
  if (source?.consumed !== false || !(source.body instanceof Uint8Array)) return undefined;
  source.consumed = true;
  return source.body;
}

/** Tells whether it could. A copy of the request would read its signal, and Deno prints a notice. */
export function replaceBody(request: Request, stream: ReadableStream<Uint8Array>): boolean {
  const inner = innerRequest(request);
  const value = innerResponse(new Response(stream))?.body;
  if (inner && value) Reflect.defineProperty(inner, "body", { value });
  return request.body === stream;
}

export function isWhole(response: Response): boolean {
  return isInMemory(innerResponse(response)?.body);
}

export function bytesOf(response: Response): Uint8Array | undefined {
  const bytes = innerResponse(response)?.body?.streamOrStatic?.body;
  return bytes instanceof Uint8Array ? bytes : undefined;
}

export function wasDecoded(response: Response): boolean {
  return innerResponse(response)?.bodyDecoded === true;
}

/** The headers but for Deno's own default type. Reading `response.headers` would slow the sending. */
export function fieldsOf(response: Response): [string, string][] {
  return innerResponse(response)?.headerList ?? [...response.headers];
}
