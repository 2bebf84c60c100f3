import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream, statSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import process from "node:process";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { messageOf } from "../migrations/error.ts";
import { failLoad } from "./format.ts";

async function writeTo(chunks: AsyncIterable<string>, path: string, isCompressed: boolean) {
  const source = Readable.from(chunks, { objectMode: false });
  // It holds password hashes and sessions.
  const file = createWriteStream(path, { mode: 0o600 });
  await (isCompressed ? pipeline(source, createGzip(), file) : pipeline(source, file));
}

/** Writes to standard output, or to a file that takes its name only once it is whole. */
export async function writeDump(chunks: AsyncIterable<string>, path?: string): Promise<void> {
  if (path === undefined) {
    for await (const chunk of chunks) {
      await new Promise<void>((resolve, reject) =>
        process.stdout.write(chunk, (error) => error ? reject(error) : resolve())
      );
    }
    return;
  }
  const isCompressed = path.endsWith(".gz");
  // A pipe or a device must not be replaced by a file.
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
    return await writeTo(chunks, path, isCompressed);
  }
  const partial = `${path}.${randomUUID().slice(0, 8)}.partial`;
  try {
    await writeTo(chunks, partial, isCompressed);
    const file = await open(partial, "r+");
    await file.sync().finally(() => file.close());
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
}

function openDump(path: string | undefined): AsyncIterable<Uint8Array> {
  if (path === undefined) return process.stdin;
  const file = createReadStream(path);
  if (!path.endsWith(".gz")) return file;
  const plain = createGunzip();
  // A failure reaches the reader through `plain`.
  pipeline(file, plain).catch(() => {});
  return plain;
}

/** The lines of a file or of standard input, a few at a time. `readline` would read far ahead. */
export async function* readLines(path?: string): AsyncGenerator<string[]> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let rest = "";
  try {
    for await (const chunk of openDump(path)) {
      const lines = decoder.decode(chunk, { stream: true }).split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      yield lines;
    }
  } catch (error) {
    failLoad(error instanceof TypeError ? "it is not in UTF-8" : messageOf(error), error);
  }
  if (rest) yield [rest];
}
