import { HttpError } from "../http-error.ts";

const PARENT = /[/\\](?:\.|%2e){2}(?:[/\\]|$)/i;

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/**
 * A path parameter has been decoded and has lost its last slash, so pasted into a URL it would name
 * another resource. Where the URL's path ends as the request's does, this restores that part.
 */
function asClientSpelt(url: string, path: string): string {
  const root = url.indexOf("/", url.indexOf("//") + 2);
  if (root === -1) return url;
  const hasSlash = path.endsWith("/");
  const segments = path.split("/").slice(1, hasSlash ? -1 : undefined).reverse();
  for (const end of [url.length, url.replace(/\/$/, "").length, url.lastIndexOf("?")]) {
    let start = end, spelt = "";
    for (const segment of segments) {
      const pasted = "/" + decode(segment);
      if (start - pasted.length < root || !url.endsWith(pasted, start)) break;
      start -= pasted.length;
      spelt = `/${segment}${spelt}`;
    }
    const slash = hasSlash && url[end] !== "/" ? "/" : "";
    if (spelt) return url.slice(0, start) + spelt + slash + url.slice(end);
  }
  return url;
}

/** Such a segment leads out of the intended prefix, here or once the upstream has decoded it. */
function refuseParents(path: string): void {
  if (!PARENT.test(path)) return;
  throw new HttpError(400, { content: 'Cannot proxy: the path has a ".." segment' });
}

/** The URL that a request is passed to. */
export function targetOf(request: Request, url: string | URL): URL {
  refuseParents(String(url).replace(/[\t\r\n]|[?#][^]*|[\0- ]+$/g, ""));
  const { pathname, search } = new URL(request.url);
  const text = typeof url === "string" ? asClientSpelt(url, pathname) : String(url);
  const target = URL.canParse(text) ? new URL(text) : undefined;
  if (target?.protocol !== "http:" && target?.protocol !== "https:") {
    throw new TypeError("Cannot proxy: the target is not an absolute http or https URL");
  }
  refuseParents(target.pathname.replace(/%(?:2f|5c|25)/gi, decode));
  if (!text.includes("?")) target.search = search;
  return target;
}
