import { quote, RequestBodyError } from "../errors.ts";
import { type Bytes, collect } from "./bytes.ts";
import { type BodyLimits, DEFAULT_BODY_SIZE } from "./limits.ts";

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

function encodingOf(request: Request): string {
  return request.headers.get("content-encoding")?.trim().toLowerCase() || "identity";
}

export function isEncoded(request: Request): boolean {
  return encodingOf(request) !== "identity";
}

/** What a compressed body expands to, piece by piece. Stops as soon as that passes the limit. */
export async function* expand(
  chunks: Chunks,
  request: Request,
  limit: number,
): AsyncGenerator<Uint8Array> {
  const encoding = encodingOf(request);
  if (!["gzip", "x-gzip", "deflate"].includes(encoding)) {
    const reason = `Content-Encoding ${quote(encoding)} is not supported; send gzip or deflate`;
    throw new RequestBodyError(415, reason);
  }
  const { pipeline, Readable } = await import("node:stream");
  const { createUnzip } = await import("node:zlib");
  const unzip = createUnzip({ chunkSize: 64 * 1024 });
  // A failure on either side ends the loop below.
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), unzip, () => {});
  let size = 0;
  try {
    for await (const chunk of unzip as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > limit) {
        throw new RequestBodyError(413, `it expands to more than the limit of ${limit} bytes`);
      }
      yield chunk;
    }
  } catch (cause) {
    if (cause instanceof Error && "toResponse" in cause) throw cause;
    throw new RequestBodyError(400, `it is not valid ${encoding}, or is cut short`, { cause });
  }
}

export async function expandBytes(
  bytes: Uint8Array,
  request: Request,
  limits: BodyLimits | undefined,
): Promise<Bytes> {
  if (bytes.length === 0) return new Uint8Array();
  return await collect(expand([bytes], request, limits?.bodySize ?? DEFAULT_BODY_SIZE));
}
