import { open, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";

/** Writes an upload to `path`, piece by piece. An existing file is an error unless `overwrite`. */
export async function saveUpload(
  file: Blob,
  path: string | URL,
  options: { overwrite?: boolean } = {},
): Promise<void> {
  const handle = await open(path, options.overwrite ? "w" : "wx");
  try {
    await pipeline(file.stream() as AsyncIterable<Uint8Array>, handle.createWriteStream());
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
