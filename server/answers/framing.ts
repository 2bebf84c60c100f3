import type { Answer, Connection } from "../runtimes/adapter.ts";
import { type Coding, CODINGS, decode } from "./codings.ts";
import { MEASURED, settleLength } from "./length.ts";
import { type ChunkReader, ReadAhead, toStream } from "./read-ahead.ts";

/** The longest signature of a coding. */
const SIGNATURE = 4;
/** A client that leaves during a longer wait for the first bytes ends that wait. */
const QUICK = 1000;

interface Label {
  coding: Coding;
  type: string;
}

/**
 * The response, or a copy whose `Content-Encoding` and `Content-Length` describe its bytes.
 * `fetch` decodes a body but keeps both headers, and a copy of its response shows no trace of that.
 */
export function reframe(response: Response, request: Request, connection: Connection): Answer {
  const encoding = response.headers.get("content-encoding");
  // A range starts anywhere in the encoded bytes.
  if (encoding === null || response.status === 206) return connection.frame(response);
  const coding = CODINGS.get(encoding.split(",").at(-1)!.trim().toLowerCase());
  if (!coding) return connection.frame(response);
  const type = response.headers.get("content-type") ?? "";
  const bytes = connection.bytesOf(response);
  if (!bytes) return relabel(response, { request, connection, coding, type });
  return Promise.resolve(coding.matches({ bytes, isWhole: true, type })).then((isEncoded) =>
    isEncoded ? response : relabel(response, { request, connection, coding, type })
  );
}

/** Reads the start of the body, and so always gives a copy. */
function relabel(
  response: Response,
  { request, connection, coding, type }: Label & { request: Request; connection: Connection },
): Answer {
  if (!response.body) return response;
  const { status, statusText } = response;
  const headers = new Headers(response.headers);
  const isOneCoding = !headers.get("content-encoding")!.includes(",");
  const reader = new ReadAhead(response.body.getReader());
  const send = (body: Uint8Array | ReadableStream) =>
    connection.frame(new Response(body as BodyInit, { status, statusText, headers }));

  return reader.fillReady(MEASURED).then(async () => {
    // An answer to HEAD has no bytes to judge by, and its length is not that of its body.
    if (request.method === "HEAD" && reader.isWhole && reader.size === 0) {
      return send(toStream(reader));
    }
    const isSilent = !reader.isWhole && reader.size < SIGNATURE;
    if (connection.wasDecoded(response)) describeDecoded(headers);
    else if (isSilent && type.startsWith("text/event-stream") && isOneCoding) {
      // The head must not wait for the first event, so the events go out plain either way.
      describeDecoded(headers);
      return send(toStream(plain(reader, { coding, type })));
    } else {
      if (isSilent) await awaitStart(reader, request);
      if (!await mayBeEncoded(reader, { coding, type })) describeDecoded(headers);
    }
    if (!reader.isWhole) return send(toStream(reader));
    headers.set("content-length", String(reader.size));
    return send(reader.seen());
  });
}

function mayBeEncoded(reader: ReadAhead, { coding, type }: Label): boolean | Promise<boolean> {
  const { isWhole, size } = reader;
  // With so little, the body has failed.
  return !isWhole && size < SIGNATURE || coding.matches({ bytes: reader.seen(), isWhole, type });
}

/** The body, decoded if its first bytes turn out to be encoded. */
function plain(source: ReadAhead, label: Label): ChunkReader {
  async function choose(): Promise<ChunkReader> {
    await source.fill(SIGNATURE - 1);
    if (!await mayBeEncoded(source, label)) return source;
    return (await decode(toStream(source), label.coding)).getReader();
  }
  let chosen: Promise<ChunkReader> | undefined;
  return {
    read: async () => (await (chosen ??= choose())).read(),
    cancel: (reason) => source.cancel(reason),
  };
}

async function awaitStart(reader: ReadAhead, request: Request): Promise<void> {
  const cancel = () => void reader.cancel().catch(() => {});
  // Not at once, because reading the signal makes Deno print a notice.
  const timer = setTimeout(() => {
    if (request.signal.aborted) cancel();
    else request.signal.addEventListener("abort", cancel);
  }, QUICK);
  await reader.fill(SIGNATURE - 1);
  clearTimeout(timer);
  await reader.fillReady(MEASURED);
}

function describeDecoded(headers: Headers): void {
  const ofEncodedBytes = "content-encoding content-length content-digest repr-digest accept-ranges";
  for (const name of ofEncodedBytes.split(" ")) headers.delete(name);
  const etag = headers.get("etag");
  if (etag && !etag.startsWith("W/")) headers.set("etag", `W/${etag}`);
}

/** For a runtime that believes the length that a stream declares. */
export async function withTrueLength(response: Response, declared: string): Promise<Response> {
  const { length, reader } = await settleLength(response.body!.getReader(), declared);
  const copy = new Response(toStream(reader), response);
  if (length === undefined) copy.headers.delete("content-length");
  else copy.headers.set("content-length", String(length));
  return copy;
}
