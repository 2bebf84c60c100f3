/** They speak of one connection, and not of the message (RFC 9110, 7.6.1). */
const HOP_BY_HOP = [
  "connection",
  "keep-alive",
  "proxy-authenticate",
  "proxy-authorization",
  "proxy-connection",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
];

/** The headers that a proxy passes on. */
export function endToEnd(fields: Iterable<readonly [string, string]>): Headers {
  const headers = new Headers([...fields] as [string, string][]);
  const named = headers.get("connection")?.match(/[\w!#$%&'*+.^`|~-]+/g) ?? [];
  for (const name of [...named, ...HOP_BY_HOP]) headers.delete(name);
  return headers;
}

/** The headers for the upstream: the client's, with the caller's changes on top. */
export function upstreamHeaders(
  request: Request,
  changes: Readonly<Record<string, string | null | undefined>> = {},
): Record<string, string> {
  const headers = endToEnd(request.headers);
  // The server in front has answered `Expect`, and `Host` comes from the target.
  for (const name of ["expect", "host"]) headers.delete(name);
  // Any client can write these, and an upstream trusts what its proxy tells it.
  for (const name of [...headers.keys()]) {
    if (/^(?:forwarded$|x-forwarded-|x-real-ip$)/.test(name)) headers.delete(name);
  }
  const { host, protocol } = new URL(request.url);
  headers.set("x-forwarded-host", host);
  headers.set("x-forwarded-proto", protocol.slice(0, -1));
  for (const [name, value] of Object.entries(changes)) {
    if (value == null) headers.delete(name);
    else headers.set(name, value);
  }
  return Object.fromEntries(headers);
}

/** The pairs in Node's flat list of names and values. */
export function* pairs(lines: readonly string[]): Generator<[string, string]> {
  for (let index = 0; index < lines.length; index += 2) yield [lines[index]!, lines[index + 1]!];
}
