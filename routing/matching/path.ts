const PERCENT = 37, DOT = 46, SLASH = 47, BACKSLASH = 92;

/** The path of an absolute URL as it was sent, found without parsing the URL. */
export function rawPath(url: string): string {
  const start = url.indexOf("/", url.indexOf(":") + 3);
  if (start === -1) return "/";
  let end = url.indexOf("?", start);
  if (end === -1) end = url.length;
  const hash = url.indexOf("#", start);
  return url.slice(start, hash !== -1 && hash < end ? hash : end);
}

/** The query string of a URL, without its question mark. */
export function rawQuery(url: string): string {
  const hash = url.indexOf("#");
  const start = url.indexOf("?");
  return start === -1 ? "" : url.slice(start + 1, hash === -1 ? url.length : hash);
}

/** Whether a path can be compared as it is: nothing in it is encoded or relative. */
export function isPlain(path: string): boolean {
  for (let index = 0; index < path.length; index++) {
    const code = path.charCodeAt(index);
    if (code === PERCENT || code === BACKSLASH) return false;
    if (code === DOT && path.charCodeAt(index - 1) === SLASH) return false;
  }
  return true;
}

/** The decoded segments of a path, or undefined if its percent-encoding is broken. */
export function pathSegments(path: string): string[] | undefined {
  if (isPlain(path)) return split(path);
  try {
    // Not every server resolves dot segments before it hands the request over.
    return split(new URL("http://localhost" + path).pathname).map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/** The segments of a path with broken percent-encoding, each decoded if it can be. */
export function readableSegments(path: string): string[] {
  return split(path).map((segment) => pathSegments("/" + segment)?.[0] ?? segment);
}

function split(path: string): string[] {
  const segments: string[] = [];
  let start = 1;
  for (let end; (end = path.indexOf("/", start)) !== -1; start = end + 1) {
    segments.push(path.slice(start, end));
  }
  if (start < path.length) segments.push(path.slice(start));
  return segments;
}
