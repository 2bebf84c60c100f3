import { Buffer } from "node:buffer";
import { promisify } from "node:util";
import zlib from "node:zlib";

/** How to compress one body. */
export interface Coding {
  encoding: "br" | "gzip" | "deflate";
  level: number | undefined;
}

const { BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY, Z_SYNC_FLUSH } = zlib.constants;
const CODECS = {
  br: { whole: promisify(zlib.brotliCompress), create: zlib.createBrotliCompress },
  gzip: { whole: promisify(zlib.gzip), create: zlib.createGzip },
  deflate: { whole: promisify(zlib.deflate), create: zlib.createDeflate },
};

function settings({ encoding, level }: Coding): zlib.ZlibOptions & zlib.BrotliOptions {
  // Brotli's own default, 11, is meant for files compressed ahead of time.
  return encoding === "br"
    ? { params: { [BROTLI_PARAM_QUALITY]: level ?? 4 } }
    : { level: level ?? 6 };
}

export function compressBytes(bytes: Uint8Array, coding: Coding): Promise<Uint8Array> {
  return CODECS[coding.encoding].whole(bytes, settings(coding));
}

/** The reading side of a body. */
export interface ChunkReader {
  read(): Promise<ReadableStreamReadResult<Uint8Array>>;
  cancel(reason?: unknown): Promise<void>;
}

/** Flushes after every chunk, where `CompressionStream` would hold a slow stream's output back. */
export function compressChunks(reader: ChunkReader, coding: Coding): ReadableStream<Uint8Array> {
  const flush = coding.encoding === "br" ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH;
  let codec: zlib.Gzip | undefined;
  let fail: ((error: unknown) => void) | undefined;
  let cancelled = false;
  const output: Uint8Array[] = [];

  /** Feeds the codec a chunk, or the end, and gives what comes out. */
  async function step(chunk: Uint8Array | undefined): Promise<Uint8Array> {
    const active = codec ??= CODECS[coding.encoding].create(settings(coding))
      .on("data", (bytes: Uint8Array) => output.push(bytes))
      .on("error", (error: Error) => fail?.(error));
    await new Promise<void>((resolve, reject) => {
      fail = reject;
      if (chunk === undefined) return active.once("end", resolve).end();
      active.write(chunk);
      active.flush(flush, () => resolve());
    });
    while (active.read() !== null);
    return Buffer.concat(output.splice(0));
  }

  return new ReadableStream({
    async pull(controller) {
      try {
        while (true) {
          const { done, value } = await reader.read();
          if (cancelled) return;
          const bytes = await step(done ? undefined : value);
          if (cancelled) return;
          if (bytes.length > 0) controller.enqueue(bytes);
          if (done) return controller.close();
          if (bytes.length > 0) return;
        }
      } catch (error) {
        codec?.destroy();
        await reader.cancel(error).catch(() => {});
        throw error;
      }
    },
    cancel(reason) {
      cancelled = true;
      codec?.destroy();
      return reader.cancel(reason);
    },
  }, { highWaterMark: 0 });
}
