import type { Stats } from "node:fs";
import { join, sep } from "node:path";
import { acceptedEncodings } from "../accepted-encodings.ts";
import { selfContained } from "../fast-path.ts";
import { HttpError } from "../http-error.ts";
import { inRouter } from "../in-router.ts";
import { redirect } from "../redirect.ts";
import { absolutePath, describeFile, realPathWithin, statIfPresent } from "./disk-file.ts";
import { readBytes } from "./file-body.ts";
import { FileCache, type StaticEntry } from "./file-cache.ts";
import { encodedHeaders, isStale, readCodings, SUFFIXES, vary } from "./variants.ts";
import { checkCounts, fileHeaders, type FileTransferOptions, sendFile } from "./send-file.ts";
import { isFileName, pathNames, splitUrl } from "./url-path.ts";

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
  /** The page that answers for missing paths, as single-page applications need. */
  fallback?: string;
  /** Sends `app.js.br` or `app.js.gz` for `app.js` where a client accepts it. Default: false. */
  precompressed?: boolean | readonly ("br" | "zstd" | "gzip")[];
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

type Answer = Response | Promise<Response>;

interface Sending {
  readonly headers: Record<string, string>;
  readonly info: unknown;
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
  const codings = readCodings(options.precompressed);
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
    // No path that the fallback answers for holds a hash of it, and a browser would keep it for good.
    const isSpared = immutable && fallback !== undefined && join(path) === join(root, fallback);
    headers["cache-control"] = isSpared ? "no-cache" : cacheControl;
    for (const [name, value] of new Headers(extra)) {
      if (name !== "content-length") headers[name] = value;
    }
    if (codings.length > 0) headers.vary = vary(headers, "Accept-Encoding");
    return { root, file, headers };
  }

  function entryAt(root: string, path: string): StaticEntry | undefined {
    // A cached entry is the very file that was once found to be inside the root.
    const cached = cache.get(path);
    if (cached) return cached;
    const stats = statIfPresent(path);
    return stats?.isFile() ? describe(root, path, stats) : undefined;
  }

  function find(relative: string): StaticEntry | undefined {
    for (const root of roots) {
      const entry = entryAt(root, root + sep + relative);
      if (entry) return entry;
    }
  }

  function findIndex(names: string[]): StaticEntry | undefined {
    for (const name of indexes) {
      const entry = find([...names, name].join(sep));
      if (entry) return entry;
    }
  }

  /** Sends an entry's bytes, which are kept in memory if the cache has room for them. */
  function deliver(request: Request, entry: StaticEntry, { headers, info }: Sending): Answer {
    const { file } = entry;
    if (file.content || !cache.accepts(file.stats)) {
      return sendFile(request, file, { headers, chunkSize, maxRanges, info });
    }
    return readBytes(file, [{ start: 0, end: file.stats.size - 1 }]).then((content) => {
      file.content = content;
      cache.add(entry);
      return deliver(request, entry, { headers, info });
    });
  }

  async function deliverSmallest(request: Request, entry: StaticEntry, sending: Sending) {
    for (const coding of await acceptedEncodings(request, codings)) {
      const variant = entryAt(entry.root, entry.file.path + SUFFIXES[coding]);
      if (!variant || isStale(variant.file, entry.file)) continue;
      const headers = encodedHeaders(sending.headers, { coding, file: variant.file });
      return deliver(request, variant, { ...sending, headers });
    }
    return deliver(request, entry, sending);
  }

  function send(request: Request, entry: StaticEntry, sending: Sending): Answer {
    const { method } = request;
    if (method === "OPTIONS") return new Response(null, { status: 204, headers: ALLOW });
    if (method !== "GET" && method !== "HEAD") throw new HttpError(405, { headers: ALLOW });
    // A client that asks for a range counts in the plain file's bytes, and cannot decode a part.
    const isPlain = codings.length === 0 || request.headers.has("range");
    return (isPlain ? deliver : deliverSmallest)(request, entry, sending);
  }

  /** A path that could be a file's gets the page only from a browser that is opening a page. */
  function sendFallback(request: Request, names: string[], info: unknown): Answer {
    const page = fallback !== undefined && /^(GET|HEAD)$/.test(request.method) && find(fallback);
    if (!page) throw new HttpError(404);
    const headers = { ...page.headers };
    if (!names.at(-1)?.includes(".")) return send(request, page, { headers, info });
    if (!/(?:^|,)\s*text\/html\b/i.test(request.headers.get("accept") ?? "")) {
      throw new HttpError(404, { headers: { vary: "Accept" } });
    }
    headers.vary = vary(headers, "Accept");
    return send(request, page, { headers, info });
  }

  function answer(request: Request, prefix: string, info: unknown): Answer {
    const [path, search] = splitUrl(request.url);
    const inside = prefix === "" || path === prefix || path.startsWith(prefix + "/");
    const names = inside ? pathNames(path.slice(prefix.length)) : undefined;
    if (names === undefined || names.some(isHidden)) throw new HttpError(404);
    if (!names.every(isFileName)) return sendFallback(request, names, info);

    const asFolder = path.endsWith("/");
    const entry = asFolder ? findIndex(names) : find(names.join(sep));
    if (entry) return send(request, entry, { headers: entry.headers, info });
    if (!asFolder && findIndex(names)) {
      // The index page's relative links need the slash. A relative target holds under any mount.
      return redirect(`.${path.slice(path.lastIndexOf("/"))}/${search}`, 308);
    }
    return sendFallback(request, names, info);
  }

  function fetchUnder(mountPath: string, request: Request, info?: unknown): Answer {
    try {
      return answer(request, mountPath + ownPrefix, info);
    } catch (error) {
      if (inRouter(info) || !(error instanceof HttpError)) throw error;
      return error.toResponse();
    }
  }

  const handler = selfContained((request: Request, info?: unknown) =>
    fetchUnder("", request, info)
  );
  return Object.assign(handler, {
    fetch: handler,
    fetchUnder,
    meta: { hidden: true } as const,
  });
}
