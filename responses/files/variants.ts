import type { DiskFile } from "./disk-file.ts";

/** The ending that a build gives to a compressed copy, by coding. */
export const SUFFIXES = { br: ".br", zstd: ".zst", gzip: ".gz" } as const;

type Coding = keyof typeof SUFFIXES;
type Fields = Record<string, string>;

/** The codings that the `precompressed` option offers, best first. */
export function readCodings(option: boolean | readonly Coding[] = false): readonly Coding[] {
  if (typeof option === "boolean") return option ? ["br", "gzip"] : [];
  if (Array.isArray(option) && option.every((name) => Object.hasOwn(SUFFIXES, name))) return option;
  throw new TypeError(
    'Cannot send files: "precompressed" is not a boolean or a list of br, zstd and gzip',
  );
}

/** Whether the plain file was written after its copy. A checkout writes both at about one time. */
export function isStale(copy: DiskFile, plain: DiskFile): boolean {
  return plain.stats.mtimeMs - copy.stats.mtimeMs > 2000;
}

/** The plain file's headers, with those that describe the bytes taken from its compressed copy. */
export function encodedHeaders(plain: Fields, variant: { coding: Coding; file: DiskFile }): Fields {
  const { "accept-ranges": _ranges, ...headers } = plain;
  return {
    ...headers,
    "content-encoding": variant.coding,
    "content-length": String(variant.file.stats.size),
    "etag": `${variant.file.etag.slice(0, -1)}-${variant.coding}"`,
  };
}

/** The `Vary` of these headers, with one more name. */
export function vary(headers: Fields, name: string): string {
  return headers.vary ? `${headers.vary}, ${name}` : name;
}
