import { Buffer } from "node:buffer";
import { RequestBodyError } from "../errors.ts";
import { perRequest, takeBody } from "../fast-path.ts";
import type { EndpointInfo } from "../info.ts";
import { type BodyLimits, DEFAULT_BODY_SIZE } from "./limits.ts";

export type Bytes = Uint8Array<ArrayBuffer>;

const contents = perRequest<Promise<ArrayBuffer | Bytes>>();

/** Bun gives bytes faster than a buffer. */
const IS_BUN = "Bun" in globalThis;

export function tooLarge(limit: number): RequestBodyError {
  return new RequestBodyError(413, `it is larger than the limit of ${limit} bytes`);
}

function unreadable(cause: unknown): never {
  if (cause instanceof Error && "toResponse" in cause) throw cause;
  throw new RequestBodyError(400, "it ended before it was complete", { cause });
}

function checkUnread(request: Request): void {
  if (!request.bodyUsed) return;
  throw new TypeError(
    "Cannot read body: it was already consumed; read it with readBytes(request), which keeps it",
  );
}

/** The declared length, or NaN. Throws if it is over the limit. */
function declaredLength(request: Request, limit: number): number {
  const length = Number(request.headers.get("content-length") ?? NaN);
  if (length > limit) throw tooLarge(limit);
  return length;
}

function withinLimit(content: ArrayBuffer | Bytes, limit: number): Bytes {
  if (content.byteLength > limit) throw tooLarge(limit);
  return content instanceof Uint8Array ? content : new Uint8Array(content);
}

/** Reads the body once, and hands it to `use`. May throw before it returns a promise. */
export function bytesOf<Result>(
  request: Request,
  limits: BodyLimits | undefined,
  use: (bytes: Bytes) => Result,
): Promise<Result> {
  const limit = limits?.bodySize ?? DEFAULT_BODY_SIZE;
  let pending = contents.get(request);
  if (!pending) {
    checkUnread(request);
    // A server never delivers more than Content-Length, so the runtime's own reading is safe.
    pending = declaredLength(request, limit) >= 0
      ? IS_BUN ? request.bytes() : request.arrayBuffer()
      : collect(chunksOf(request, limit));
    contents.set(request, pending);
  }
  return pending.then((content) => use(withinLimit(content, limit)), unreadable);
}

/** The same as `bytesOf`, at once, if the body is unread and the server behind `info` has all of it. */
export function arrivedBytes(
  request: Request,
  info: EndpointInfo,
  limits: BodyLimits | undefined,
): Bytes | undefined {
  const bytes = takeBody(request, info);
  if (!bytes) return undefined;
  contents.set(request, Promise.resolve(bytes));
  return withinLimit(bytes, limits?.bodySize ?? DEFAULT_BODY_SIZE);
}

export async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Bytes> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return new Uint8Array(Buffer.concat(all));
}

/** The body piece by piece, kept nowhere. */
export function chunksOf(request: Request, limit: number): AsyncIterable<Uint8Array> {
  declaredLength(request, limit);
  if (contents.get(request)) return replay(bytesOf(request, { bodySize: limit }, (bytes) => bytes));
  checkUnread(request);
  return receive(request.body, limit);
}

async function* replay(bytes: Promise<Bytes>): AsyncGenerator<Uint8Array> {
  yield await bytes;
}

async function* receive(body: Request["body"], limit: number): AsyncGenerator<Uint8Array> {
  if (!body) return;
  const reader = body.getReader();
  try {
    for (let size = 0;;) {
      const { done, value } = await reader.read().catch(unreadable);
      if (done) return;
      if ((size += value.length) > limit) throw tooLarge(limit);
      yield value;
    }
  } finally {
    // Cancelling would reset the connection before the client has read the refusal.
    reader.releaseLock();
  }
}
