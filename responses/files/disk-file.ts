import { readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { lookup } from "mrmime";
import { BASE_FOLDER, IS_WORKERD } from "../workerd.ts";

/** One version of a file, with what its responses say about it. */
export interface DiskFile {
  path: string;
  stats: Stats;
  type: string;
  etag: string;
  lastModified: string;
  /** The whole content, if it is held in memory. */
  content?: Uint8Array;
}

type Version = Pick<Stats, "ino" | "dev" | "size" | "mtimeMs" | "ctimeMs">;

// Declared here so that the package type-checks in projects without Deno's own types.
declare const Deno: {
  statSync(path: string): Pick<Stats, "ino" | "dev" | "size" | "mtime" | "ctime">;
};

const IS_DENO = "Deno" in globalThis;
const ABSENT = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP"];
// Common on sites, but missing from mrmime.
const EXTRA_TYPES = new Map([
  ["ico", "image/x-icon"],
  ["tar", "application/x-tar"],
  ["xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"],
  ["docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"],
  ["pptx", "application/vnd.openxmlformats-officedocument.presentationml.presentation"],
]);

/** The absolute path for a path or a file URL. */
export function absolutePath(location: string | URL): string {
  const isUrl = typeof location !== "string" || location.startsWith("file://");
  return resolve(BASE_FOLDER, isUrl ? fileURLToPath(location) : location);
}

/** The media type for a file's name. */
export function mediaType(name: string): string {
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? "";
  const type = EXTRA_TYPES.get(extension) ?? lookup(extension);
  if (typeof type !== "string") return "application/octet-stream";
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

/** Synchronous, since a trip to the thread pool costs many times more than this call. */
export function statIfPresent(path: string): Stats | undefined {
  if (path.includes("\0")) return undefined;
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    const { code = "", message } = error as Error & { code?: string };
    // Deno gives some of these no code.
    if (ABSENT.includes(code) || /too long|symbolic links/i.test(message)) return undefined;
    throw error;
  }
}

/** Where `path` really is, relative to `root`, or undefined if that is outside it. */
export function realPathWithin(root: string, path: string): string | undefined {
  const prefix = join(realpathSync(root), sep);
  const real = join(realpathSync(path), sep);
  return real.startsWith(prefix) ? real.slice(prefix.length, -1) : undefined;
}

/** Whether both describe the same file with the same content. */
export function isSameVersion(a: Version, b: Version): boolean {
  return a.ino === b.ino && a.dev === b.dev && a.size === b.size && a.mtimeMs === b.mtimeMs;
}

/** Deno spends as long on dressing its own answer as Node's as on getting it. */
function versionOnDeno(path: string): Version | undefined {
  try {
    const { ino, dev, size, mtime, ctime } = Deno.statSync(path);
    return { ino, dev, size, mtimeMs: mtime.getTime(), ctimeMs: ctime.getTime() };
  } catch {
    return undefined;
  }
}

/** Whether the disk still holds this version. The change time catches a restored `mtime`. */
export function isCurrent({ path, stats }: DiskFile): boolean {
  const matches = (now: Version | undefined) =>
    now !== undefined && isSameVersion(stats, now) && stats.ctimeMs === now.ctimeMs;
  return IS_DENO && matches(versionOnDeno(path)) || matches(statIfPresent(path));
}

/** A Worker's files are all dated 1970, so only their content tells one release's from the next. */
function describeBundled(path: string, stats: Stats): DiskFile {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  const etag = `"${hash.update(readFileSync(path)).digest("base64url")}"`;
  return { path, stats, type: mediaType(path), etag, lastModified: new Date().toUTCString() };
}

export function describeFile(path: string, stats: Stats): DiskFile {
  if (IS_WORKERD) return describeBundled(path, stats);
  return {
    path,
    stats,
    type: mediaType(path),
    etag: `"${stats.size.toString(36)}-${Math.floor(stats.mtimeMs).toString(36)}"`,
    lastModified: new Date(stats.mtimeMs).toUTCString(),
  };
}
