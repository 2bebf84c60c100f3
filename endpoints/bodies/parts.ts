import { Buffer } from "node:buffer";
import { RequestBodyError } from "../errors.ts";
import { tooManyFields } from "./url-encoded.ts";

/** By lower-case name; each character of a value is one byte. */
export type PartHeaders = Record<string, string[] | undefined>;

const STEP = 64 * 1024;
const MAX_HEADER_SIZE = 8 * 1024;

/**
 * Yields each part's headers and then its bytes, reading no faster than they are taken. It uses
 * busboy's splitter alone, since busboy itself garbles text in charsets that it does not know.
 */
export async function* splitParts(
  chunks: AsyncIterable<Uint8Array>,
  { boundary, maxParts }: { boundary: string; maxParts: number },
): AsyncGenerator<PartHeaders | Uint8Array> {
  const { Dicer } = await import("@fastify/busboy");
  const parser = new Dicer({ boundary });
  // The events of neighbouring parts interleave, so each part has a queue of its own.
  const parts: { queue: (PartHeaders | Uint8Array)[]; hasHeaders: boolean; ended: boolean }[] = [];
  let current = 0;
  let finished = false;
  let failure: Error | undefined;
  let wake = () => {};

  function fail(error: Error): void {
    failure ??= error;
    wake();
  }

  function broken(cause?: unknown): void {
    const reason = "the multipart form is cut short, or lacks its boundaries or CRLF line ends";
    fail(new RequestBodyError(400, reason, { cause }));
  }

  parser.on("error", broken).on("finish", () => {
    finished = true;
    wake();
  });
  parser.on("part", (stream) => {
    const part: typeof parts[number] = { queue: [], hasHeaders: false, ended: false };
    if (parts.push(part) > maxParts) fail(tooManyFields(maxParts));
    stream.on("error", broken);
    stream.on("header", (headers: object) => {
      // The splitter has a larger limit of its own, at which it silently cuts them short.
      if (Object.entries(headers).join().length > MAX_HEADER_SIZE) {
        fail(new RequestBodyError(400, `the headers of a part are over ${MAX_HEADER_SIZE} bytes`));
      }
      part.hasHeaders = true;
      part.queue.push(headers as PartHeaders);
    });
    stream.on("data", (data: Uint8Array) => part.hasHeaders ? part.queue.push(data) : broken());
    stream.on("end", () => part.hasHeaders ? part.ended = true : broken());
  });

  function* ready(): Generator<PartHeaders | Uint8Array> {
    for (; current < parts.length; current++) {
      const part = parts[current]!;
      while (part.queue.length > 0 && !failure) yield part.queue.shift()!;
      if (!part.ended && !finished) break;
    }
    if (failure) throw failure;
  }

  for await (const chunk of chunks) {
    // What follows the closing boundary is read and ignored.
    for (let start = 0; start < chunk.length && parser.writable && !finished; start += STEP) {
      const piece = chunk.subarray(start, start + STEP);
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (failure) return resolve();
        parser.write(Buffer.from(piece.buffer, piece.byteOffset, piece.length), () => resolve());
      });
      yield* ready();
    }
  }
  if (!finished && !failure) {
    await new Promise<void>((resolve) => {
      wake = resolve;
      if (parser.writable) parser.end();
    });
  }
  yield* ready();
}
