import process from "node:process";
import { HttpError } from "../http-error.ts";

// On Windows a colon names a drive or a hidden stream, and a final dot or space is dropped.
const FORBIDDEN = process.platform === "win32" ? /[/\\\0:]|[. ]$/ : /[/\\\0]|^\.\.?$/;

/** The path of an absolute URL, and its query with the "?", without a full parse. */
export function splitUrl(url: string): [path: string, search: string] {
  const start = url.indexOf("/", url.indexOf("//") + 2);
  const hash = url.indexOf("#", start);
  const target = hash === -1 ? url.slice(start) : url.slice(start, hash);
  const query = target.indexOf("?");
  return query === -1 ? [target, ""] : [target.slice(0, query), target.slice(query)];
}

function decode(segment: string): string {
  try {
    return segment.includes("%") ? decodeURIComponent(segment) : segment;
  } catch {
    throw new HttpError(400, {
      content: "Cannot read the path: its percent-encoding is malformed",
    });
  }
}

/** The decoded segments of a URL's path. */
export function pathNames(path: string): string[] {
  if (path.length <= 1) return [];
  return path.slice(1, path.endsWith("/") ? -1 : undefined).split("/").map(decode);
}

/** Whether a segment could be a name in a folder. */
export function isFileName(name: string): boolean {
  return name !== "" && !FORBIDDEN.test(name);
}
