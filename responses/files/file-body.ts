import { Buffer } from "node:buffer";
import { access, constants, type FileHandle, open } from "node:fs/promises";
import type { ByteRange } from "./conditions.ts";
import { type DiskFile, isSameVersion } from "./disk-file.ts";

/** A range of the file, or bytes to put between ranges. */
export type BodyPart = ByteRange | Uint8Array;

function changed(file: DiskFile): Error {
  return new Error(`Cannot send ${JSON.stringify(file.path)}: it changed while it was being sent`);
}

/** Opens the version that the headers describe, and never a file that has taken its place. */
async function openVersion(file: DiskFile): Promise<FileHandle> {
  const handle = await open(file.path);
  try {
    if (!isSameVersion(await handle.stat(), file.stats)) throw changed(file);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

async function* readParts(file: DiskFile, parts: readonly BodyPart[], chunkSize: number) {
  const handle = await openVersion(file);
  try {
    for (const part of parts) {
      if (part instanceof Uint8Array) {
        yield part;
        continue;
      }
      for (let position = part.start; position <= part.end;) {
        const chunk = Buffer.allocUnsafeSlow(Math.min(chunkSize, part.end + 1 - position));
        const { bytesRead } = await handle.read(chunk, 0, chunk.length, position);
        if (bytesRead === 0) throw changed(file);
        position += bytesRead;
        // A short read must not leave old memory within reach of the chunk's buffer.
        yield bytesRead === chunk.length ? chunk : chunk.fill(0, bytesRead).subarray(0, bytesRead);
      }
    }
  } finally {
    await handle.close();
  }
}

/** Reads parts of a file into memory. */
export async function readBytes(file: DiskFile, parts: readonly BodyPart[]): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of readParts(file, parts, Infinity)) chunks.push(chunk);
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}

/**
 * On Bun, a range as the runtime's own file object. Bun sends that with its Content-Length, which
 * it drops from any stream.
 */
export async function nativeBody(file: DiskFile, range: ByteRange): Promise<Blob | undefined> {
  const { Bun } = globalThis as { Bun?: { file(path: string): Blob } };
  if (!Bun) return undefined;
  await access(file.path, constants.R_OK);
  const whole = Bun.file(file.path);
  const { start, end } = range;
  return end + 1 - start === file.stats.size ? whole : whole.slice(start, end + 1);
}

/** Streams parts of a file. It opens on the first read, so an unsent body holds no descriptor. */
export async function streamParts(
  file: DiskFile,
  parts: readonly BodyPart[],
  chunkSize: number,
): Promise<ReadableStream<Uint8Array>> {
  // Fail while the status can still say so.
  await access(file.path, constants.R_OK);
  const chunks = readParts(file, parts, chunkSize);
  let cancelled = false;
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (cancelled) return;
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel() {
      cancelled = true;
      await chunks.return();
    },
  }, { highWaterMark: 0 });
}
