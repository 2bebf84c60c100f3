import type { Duplex } from "node:stream";

/** How much of a body is tried. */
const SAMPLE = 512;
// deno-lint-ignore no-control-regex
const CONTROL = /[\x00-\x08\x0b\x0e-\x1f]/;
const TEXTUAL = /^(?!.*utf-?(?:16|32))(?:text\/|[^;]*[/+](?:json|xml|javascript)\s*(?:;|$))/i;
const decoder = new TextDecoder();

/** The beginning of a body. */
export interface Start {
  bytes: Uint8Array;
  isWhole: boolean;
  type: string;
}

export interface Coding {
  /** Whether a body that starts so can be in this coding. */
  matches(start: Start): boolean | Promise<boolean>;
  decoder: "createUnzip" | "createBrotliDecompress" | "createZstdDecompress";
}

const GZIP: Coding = {
  matches: ({ bytes }) => bytes[0] === 0x1f && bytes[1] === 0x8b,
  decoder: "createUnzip",
};

/** The codings that `fetch` undoes. */
export const CODINGS: ReadonlyMap<string, Coding> = new Map<string, Coding>([
  ["gzip", GZIP],
  ["x-gzip", GZIP],
  ["zstd", { matches: isZstd, decoder: "createZstdDecompress" }],
  ["br", {
    matches: (start) => decodes(start, ["brotliDecompressSync"]),
    decoder: "createBrotliDecompress",
  }],
  ["deflate", {
    // Some servers leave out the zlib wrapper.
    matches: (start) => decodes(start, ["inflateSync", "inflateRawSync"]),
    decoder: "createUnzip",
  }],
]);

export async function decode(
  body: ReadableStream<Uint8Array>,
  coding: Coding,
): Promise<ReadableStream<Uint8Array>> {
  const [zlib, { Duplex }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const create = Reflect.get(zlib.default, coding.decoder) as () => Duplex;
  return body.pipeThrough(Duplex.toWeb(create()) as unknown as TransformStream);
}

function isZstd({ bytes }: Start): boolean {
  if (bytes.length < 4) return false;
  const magic = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const isSkippableFrame = magic >>> 4 === 0x184d2a5;
  return magic === 0xfd2fb528 || isSkippableFrame;
}

/** These formats have no signature, so the test is to decode a little. */
async function decodes(
  { bytes, isWhole, type }: Start,
  decoders: ("brotliDecompressSync" | "inflateSync" | "inflateRawSync")[],
): Promise<boolean> {
  const sample = bytes.subarray(0, SAMPLE);
  const text = decoder.decode(sample);
  const hasControl = CONTROL.test(text);
  // What should be text and is not needs no trial, which spares nearly all of `compress()` one.
  if (hasControl && TEXTUAL.test(type) && isNoise(text)) return true;
  // A character that the sample cuts in two is no sign of compression.
  const isText = !hasControl && !text.slice(0, -1).includes("\ufffd");
  if (isText && sample.length >= (isWhole ? 2 : 32)) return false;
  const { default: zlib } = await import("node:zlib");
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
  return decoders.some((name) => {
    const flush = name === "brotliDecompressSync" ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH;
    const partial = isWhole && bytes.length <= SAMPLE ? {} : { finishFlush: flush };
    try {
      const options = { ...partial, maxOutputLength: 1 << 16, info: true };
      const { engine } = zlib[name](sample, options) as { engine?: { bytesWritten: number } };
      // A decoder stops without complaint at what looks like the end.
      return !(engine && engine.bytesWritten < sample.length);
    } catch (error) {
      return (error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE";
    }
  });
}

/** Text may hold control characters, as a coloured log does, but is not a quarter invalid too. */
function isNoise(text: string): boolean {
  return text.split("\ufffd").length > text.length / 4 + 1;
}
