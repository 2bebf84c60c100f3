// Not `connection`: a proxy needs it in a copy, to know which other headers to drop.
const HOP = ["transfer-encoding", "expect", "keep-alive", "upgrade"];

/**
 * Node's `fetch` refuses the headers that speak of one connection, and so `fetch(url, request)`.
 * They are taken out of the list that it copies, and still answer when asked for by name.
 */
export function unlistHopHeaders(
  headers: Headers,
  read: (name: string) => string | null | undefined,
): void {
  let unlisted: Headers | undefined;
  for (const name of HOP) {
    const value = read(name);
    if (typeof value !== "string") continue;
    // A handshake must survive the copy that a mount makes.
    if (name === "upgrade" && value.toLowerCase() === "websocket") break;
    (unlisted ??= new Headers()).set(name, value);
    headers.delete(name);
  }
  if (!unlisted) return;
  const { get, has, delete: remove } = Headers.prototype;
  const method = (value: (name: string) => unknown) => ({ value, writable: true });
  Object.defineProperties(headers, {
    get: method((name) => get.call(headers, name) ?? unlisted.get(name)),
    has: method((name) => has.call(headers, name) || unlisted.has(name)),
    delete: method((name) => [headers, unlisted].forEach((each) => remove.call(each, name))),
  });
}
