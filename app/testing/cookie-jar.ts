interface StoredCookie {
  name: string;
  value: string;
  domain: string;
  isHostOnly: boolean;
  path: string;
  isSecure: boolean;
  expires: number;
}

function splitPair(text: string): [string, string] {
  const at = text.indexOf("=");
  return at === -1 ? [text.trim(), ""] : [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

const isWithin = (host: string, domain: string) => host === domain || host.endsWith("." + domain);

/** Browsers treat this machine as secure, even over HTTP. */
const isSecureUrl = ({ protocol, hostname }: URL) =>
  protocol === "https:" || ["localhost", "127.0.0.1", "[::1]"].includes(hostname);

function expiryOf(attributes: Map<string, string>): number {
  const maxAge = attributes.get("max-age") ?? "";
  if (/^-?\d+$/.test(maxAge)) return Date.now() + Number(maxAge) * 1000;
  const date = Date.parse(attributes.get("expires") ?? "");
  return Number.isNaN(date) ? Infinity : date;
}

function parse(header: string, url: URL): StoredCookie | undefined {
  const [[name, value] = ["", ""], ...rest] = header.split(";").map(splitPair);
  const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]));
  const domain = attributes.get("domain")?.replace(/^\./, "").toLowerCase();
  const isSecure = attributes.has("secure");
  if (!name || (domain && !isWithin(url.hostname, domain))) return undefined;
  if (isSecure && !isSecureUrl(url)) return undefined;
  const path = attributes.get("path");
  return {
    name,
    value,
    domain: domain || url.hostname,
    isHostOnly: !domain,
    path: path?.startsWith("/") ? path : url.pathname.replace(/\/[^/]*$/, "") || "/",
    isSecure,
    expires: expiryOf(attributes),
  };
}

function isSentTo(cookie: StoredCookie, url: URL): boolean {
  const { domain, path } = cookie;
  return (cookie.isHostOnly ? url.hostname === domain : isWithin(url.hostname, domain)) &&
    (url.pathname === path || url.pathname.startsWith(path.replace(/\/?$/, "/"))) &&
    (!cookie.isSecure || isSecureUrl(url));
}

/** Keeps cookies by the rules of RFC 6265. */
export class CookieJar {
  readonly #cookies = new Map<string, StoredCookie>();

  store(headers: readonly string[], url: URL): void {
    for (const header of headers) {
      const cookie = parse(header, url);
      if (cookie) this.#cookies.set([cookie.domain, cookie.path, cookie.name].join(";"), cookie);
    }
  }

  /** The names and values that a request to `url` carries, longest path first. */
  pairsFor(url: URL): [string, string][] {
    return [...this.#cookies.values()]
      .filter((cookie) => cookie.expires > Date.now() && isSentTo(cookie, url))
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => [name, value]);
  }

  clear(): void {
    this.#cookies.clear();
  }
}
