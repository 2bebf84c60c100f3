import { mkdir, open, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";

/**
 * Writes an upload to `path`, piece by piece, and makes its folder if it is missing. An existing
 * file is an error unless `overwrite`.
 */
export async function saveUpload(
  file: Blob,
  path: string | URL,
  options: { overwrite?: boolean } = {},
): Promise<void> {
  await mkdir(dirname(path instanceof URL ? fileURLToPath(path) : path), { recursive: true });
  const handle = await open(path, options.overwrite ? "w" : "wx");
  try {
    await pipeline(file.stream() as AsyncIterable<Uint8Array>, handle.createWriteStream());
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
