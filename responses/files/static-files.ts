import type { Stats } from "node:fs";
import { sep } from "node:path";
import { HttpError } from "../http-error.ts";
import { redirect } from "../redirect.ts";
import { absolutePath, describeFile, realPathWithin, statIfPresent } from "./disk-file.ts";
import { readBytes } from "./file-body.ts";
import { FileCache, type StaticEntry } from "./file-cache.ts";
import {
  checkCounts,
  fileHeaders,
  type FileTransferOptions,
  sendFile,
  type Server,
} from "./send-file.ts";
import { fileNames, splitUrl } from "./url-path.ts";

/** Options of {@linkcode staticFiles}. */
export interface StaticFilesOptions extends FileTransferOptions {
  /** The file or files that stand for a folder. Defaults to `index.html`; `false` for none. */
  index?: string | readonly string[] | false;
  /** Seconds for which caches may reuse a file without asking. By default they ask every time. */
  maxAge?: number;
  /** Tells browsers not to ask even on reload. For names that hold a hash of the content. */
  immutable?: boolean;
  /** Headers that add to or replace the usual ones, or a function of the file's relative path. */
  headers?: HeadersInit | ((path: string) => HeadersInit | undefined);
  /** Names that start with a dot and are served all the same, such as `.well-known`. */
  dotfiles?: readonly string[];
  /** The file that answers for missing paths with no extension, as single-page applications need. */
  fallback?: string;
  /** The start of the URL's path to drop, where no mount has dropped it. */
  prefix?: string;
  /** Bytes of memory for files of up to 256 KiB. Defaults to 16 MiB; 0 turns the cache off. */
  cacheSize?: number;
}

/** A handler that serves static folders. */
export interface StaticFilesHandler {
  /** Answers with the file at the request's path. */
  (request: Request, info?: unknown): Response | Promise<Response>;
  /** The same function, for hosts that want an object. */
  fetch(request: Request, info?: unknown): Response | Promise<Response>;
  /** Answers a request whose path still starts with `mountPath`, which spares a router a copy. */
  fetchUnder(mountPath: string, request: Request, info?: unknown): Response | Promise<Response>;
  /** Keeps the files out of the OpenAPI document. */
  readonly meta: { readonly hidden: true };
}

const ALLOW = { allow: "GET, HEAD, OPTIONS" };

/** Serves the files of a folder, or of the first of several that has the file. */
export function staticFiles(
  directory: string | URL | readonly (string | URL)[],
  options: StaticFilesOptions = {},
): StaticFilesHandler {
  const { index = "index.html", maxAge, immutable, dotfiles = [], fallback } = options;
  const { chunkSize, maxRanges, cacheSize = 16 * 1024 * 1024 } = options;
  checkCounts({ chunkSize, maxRanges }, 1);
  checkCounts({ maxAge, cacheSize }, 0);
  if (immutable && !maxAge) throw new TypeError('Cannot send files: "immutable" needs "maxAge"');

  const roots = [directory].flat().map(absolutePath);
  const indexes = index === false ? [] : [index].flat();
  const ownPrefix = options.prefix?.replace(/^\/?/, "/").replace(/\/$/, "") ?? "";
  const cacheControl = maxAge === undefined
    ? "no-cache"
    : `public, max-age=${maxAge}${immutable ? ", immutable" : ""}`;
  const cache = new FileCache(cacheSize);
  const isHidden = (name: string) => name[0] === "." && !dotfiles.includes(name);

  function describe(root: string, path: string, stats: Stats): StaticEntry | undefined {
    const real = realPathWithin(root, path);
    if (real === undefined || real.split(sep).some(isHidden)) return undefined;
    const file = describeFile(path, stats);
    const extra = typeof options.headers === "function"
      ? options.headers(path.slice(root.length + 1).replaceAll(sep, "/"))
      : options.headers;
    const headers = fileHeaders(file);
    headers["cache-control"] = cacheControl;
    if (extra) { for (const [name, value] of new Headers(extra)) headers[name] = value; }
    return { file, headers };
  }

  function find(relative: string): StaticEntry | undefined {
    for (const root of roots) {
      const path = root + sep + relative;
      const stats = statIfPresent(path);
      if (!stats?.isFile()) continue;
      // A cached entry is the very file that was once found to be inside the root.
      const entry = cache.get(path, stats) ?? describe(root, path, stats);
      if (entry) return entry;
    }
  }

  function findIndex(names: string[]): StaticEntry | undefined {
    for (const name of indexes) {
      const entry = find([...names, name].join(sep));
      if (entry) return entry;
    }
  }

  function send(
    request: Request,
    entry: StaticEntry,
    server: Server,
  ): Response | Promise<Response> {
    const { file, headers } = entry;
    const { method } = request;
    if (method === "OPTIONS") return new Response(null, { status: 204, headers: ALLOW });
    if (method !== "GET" && method !== "HEAD") throw new HttpError(405, { headers: ALLOW });
    if (file.content || !cache.accepts(file.stats)) {
      return sendFile(request, file, { headers, chunkSize, maxRanges, server });
    }
    return readBytes(file, [{ start: 0, end: file.stats.size - 1 }]).then((content) => {
      file.content = content;
      cache.add(entry);
      return send(request, entry, server);
    });
  }

  function answer(request: Request, prefix: string, server: Server): Response | Promise<Response> {
    const [path, search] = splitUrl(request.url);
    const inside = prefix === "" || path === prefix || path.startsWith(prefix + "/");
    const names = inside ? fileNames(path.slice(prefix.length)) : undefined;
    if (names === undefined || names.some(isHidden)) throw new HttpError(404);

    const asFolder = path.endsWith("/");
    let entry = asFolder ? findIndex(names) : find(names.join(sep));
    if (entry) return send(request, entry, server);
    if (!asFolder && findIndex(names)) {
      // The index page's relative links need the slash. A relative target holds under any mount.
      return redirect(`.${path.slice(path.lastIndexOf("/"))}/${search}`, 308);
    }
    const wantsPage = /^(GET|HEAD)$/.test(request.method) && !names.at(-1)?.includes(".");
    if (fallback !== undefined && wantsPage) entry = find(fallback);
    if (entry) return send(request, entry, server);
    throw new HttpError(404);
  }

  function fetchUnder(mountPath: string, request: Request, info?: unknown) {
    try {
      return answer(
        request,
        mountPath + ownPrefix,
        (info as { connection?: Server } | undefined)?.connection,
      );
    } catch (error) {
      const inRouter = typeof (info as { respond?: unknown } | undefined)?.respond === "function";
      if (inRouter || !(error instanceof HttpError)) throw error;
      return error.toResponse();
    }
  }

  const handler = (request: Request, info?: unknown) => fetchUnder("", request, info);
  Object.defineProperty(handler, "lightRequest", { value: true });
  return Object.assign(handler, {
    fetch: handler,
    fetchUnder,
    meta: { hidden: true } as const,
  });
}
