const PLACEHOLDER = "http://site.invalid";

/**
 * Where to go after login: the request's `?next=`, or a value from a form, if it is a path on this
 * site, and otherwise the fallback.
 */
export function safeNextUrl(
  source: Request | string | File | null | undefined,
  fallback = "/",
): string {
  const next = source instanceof Request ? new URL(source.url).searchParams.get("next") : source;
  // Browsers read a backslash as a slash and skip tabs and line breaks.
  if (typeof next !== "string" || !/^\/(?![/\\])\P{Cc}*$/u.test(next)) return fallback;
  const { pathname, search, hash } = new URL(next, PLACEHOLDER);
  // Removing dot segments can leave two slashes in front: `/.//other.example`.
  return pathname.startsWith("//") ? fallback : pathname + search + hash;
}
