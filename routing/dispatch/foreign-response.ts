import { forbidsBody } from "./bodies.ts";
import { isDecoded } from "./copy-response.ts";
import { iterableBody } from "./iterable-body.ts";

/** The `Response` of undici, node-fetch or a polyfill, which is no instance of the runtime's. */
interface ForeignResponse {
  readonly status: number;
  readonly statusText?: string;
  readonly headers: Iterable<[string, string]> & {
    getSetCookie?(): string[];
    raw?(): Record<string, string[]>;
  };
  readonly body?: unknown;
  arrayBuffer(): Promise<ArrayBuffer>;
}

export function isForeignResponse(value: unknown): value is ForeignResponse {
  const given = value as Partial<ForeignResponse> | null | undefined;
  return typeof given?.arrayBuffer === "function" && typeof given.status === "number" &&
    typeof given.headers?.[Symbol.iterator] === "function";
}

async function* wholeBody(foreign: ForeignResponse): AsyncGenerator<Uint8Array> {
  yield new Uint8Array(await foreign.arrayBuffer());
}

function bodyOf(foreign: ForeignResponse): BodyInit | null {
  const { body } = foreign;
  if (body === null || forbidsBody(foreign.status)) return null;
  if (body instanceof ReadableStream) return body;
  const isStream = Symbol.asyncIterator in Object(body);
  return iterableBody(isStream ? body as AsyncIterable<unknown> : wholeBody(foreign));
}

/** The runtime's own response with the same status, headers and body. */
export function fromForeignResponse(foreign: ForeignResponse): Response {
  const given = foreign.headers;
  const headers = new Headers([...given]);
  // Some libraries join cookies with commas when they are iterated.
  const cookies = given.getSetCookie?.() ?? given.raw?.()["set-cookie"];
  if (cookies) headers.delete("set-cookie");
  for (const cookie of cookies ?? []) headers.append("set-cookie", cookie);
  if (isDecoded(foreign as Response)) {
    for (const name of ["content-encoding", "content-length"]) headers.delete(name);
  }
  const { status, statusText } = foreign;
  return new Response(bodyOf(foreign), { status, statusText, headers });
}
