import { type FileHandle, open } from "node:fs/promises";

interface Extent {
  readonly path: string;
  readonly start: number;
  readonly size: number;
}

const CHUNK = 64 * 1024;

/** A `File` whose bytes stay on disk until they are asked for. */
export function diskFile(extent: Extent, { name, type }: { name: string; type: string }): File {
  return backedBy(new File([], name, { type }), extent);
}

function backedBy<Empty extends Blob>(blob: Empty, extent: Extent): Empty {
  const arrayBuffer = () => new Response(streamOf(extent)).arrayBuffer();
  const position = (index: number) => {
    const whole = Math.trunc(index) || 0;
    return whole < 0 ? Math.max(extent.size + whole, 0) : Math.min(whole, extent.size);
  };
  const members = {
    size: extent.size,
    stream: () => streamOf(extent),
    arrayBuffer,
    bytes: async () => new Uint8Array(await arrayBuffer()),
    text: async () => new TextDecoder().decode(await arrayBuffer()),
    slice(from = 0, to = extent.size, type = "") {
      const size = Math.max(position(to) - position(from), 0);
      const start = extent.start + position(from);
      return backedBy(new Blob([], { type }), { path: extent.path, start, size });
    },
  };
  for (const [key, value] of Object.entries(members)) Object.defineProperty(blob, key, { value });
  return blob;
}

function streamOf({ path, start, size }: Extent): ReadableStream<Uint8Array<ArrayBuffer>> {
  let opening: Promise<FileHandle> | undefined;
  let done = 0;
  const close = () => opening?.then((handle) => handle.close(), () => {});
  return new ReadableStream({
    async pull(controller) {
      if (size === 0) return controller.close();
      try {
        const handle = await (opening ??= open(path));
        const chunk = new Uint8Array(Math.min(CHUNK, size - done));
        const { bytesRead } = await handle.read(chunk, 0, chunk.length, start + done);
        if (bytesRead === 0) throw new Error("Cannot read upload: its file was cut short");
        done += bytesRead;
        if (done === size) await close();
        controller.enqueue(chunk.subarray(0, bytesRead));
        if (done === size) controller.close();
      } catch (error) {
        await close();
        throw error;
      }
    },
    cancel: close,
  }, { highWaterMark: 0 });
}
