const STATUSES = [301, 302, 303, 307, 308];
// Existing escapes are kept, so a URL that is already encoded passes unchanged.
const NEEDS_ESCAPE = /%(?![\da-f]{2})|[^\w!#$%&'()*+,\-./:;=?@[\]~]+/gi;
const encoder = new TextEncoder();

function percentEncode(characters: string): string {
  let encoded = "";
  for (const byte of encoder.encode(characters)) {
    encoded += "%" + byte.toString(16).toUpperCase().padStart(2, "0");
  }
  return encoded;
}

/** A redirect to an absolute or relative URL, with a status (307 by default) or a whole `init`. */
export function redirect(to: string | URL, status: number | ResponseInit = 307): Response {
  const init = typeof status === "number" ? { status } : status;
  const code = init.status ?? 307;
  if (!STATUSES.includes(code)) {
    throw new RangeError(`Cannot redirect: status ${code} is not one of ${STATUSES.join(", ")}`);
  }
  if (typeof to !== "string" && !(to instanceof URL)) {
    throw new TypeError(`Cannot redirect: the target is ${typeof to}, not a string or a URL`);
  }
  const headers = new Headers(init.headers);
  headers.set(
    "location",
    typeof to === "string" ? to.replace(NEEDS_ESCAPE, percentEncode) : to.href,
  );
  return new Response(null, { status: code, statusText: init.statusText, headers });
}
