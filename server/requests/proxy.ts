import { isIP } from "node:net";
import type { ClientAddress, ProxyOptions } from "../options.ts";
import type { Handle } from "../runtimes/adapter.ts";
import { plainText } from "../server-error.ts";
import { isHost } from "./host.ts";
import { relocate } from "./rebuild.ts";
import { addressMatcher } from "./trusted-addresses.ts";

const BASE_PATH = /^(?:\/(?!\.\.?(?:\/|$))(?:[\w.~@:+-]|%[\da-f]{2})+)*\/?$/i;
const SCHEMES = new Map([["http", "http"], ["https", "https"], ["ws", "http"], ["wss", "https"]]);

/** Applies `X-Forwarded-For`, `-Proto` and `-Host` to requests that come from a trusted proxy. */
export function trustProxies(handle: Handle, { trusted, basePath = "" }: ProxyOptions): Handle {
  const isTrusted = addressMatcher(trusted);
  if (!BASE_PATH.test(basePath)) {
    throw new TypeError(`Cannot serve: base path "${basePath}" is not a path such as "/shop"`);
  }

  return (request, connection) => {
    if (!connection.client || !isTrusted(connection.client.host)) {
      return handle(request, connection);
    }
    const { headers, url } = request;

    // Each proxy appends its own peer, so only the right-hand end of the list can be believed.
    const chain = headers.get("x-forwarded-for")?.split(",") ?? [];
    let hops = 0;
    do {
      const reported = parseAddress(chain.pop()?.trim() ?? "");
      if (!reported) break;
      connection.client = reported;
      hops++;
    } while (isTrusted(connection.client.host));

    const pathStart = url.indexOf("/", 8);
    const [ownScheme, ownHost] = url.slice(0, pathStart).split("://") as [string, string];
    const proto = outermost(headers.get("x-forwarded-proto"), hops) ?? ownScheme;
    const scheme = SCHEMES.get(proto.toLowerCase());
    const host = outermost(headers.get("x-forwarded-host"), hops) ?? ownHost;
    if (scheme === ownScheme && host === ownHost) {
      return handle(request, connection);
    }
    const publicUrl = `${scheme}://${host}${url.slice(pathStart)}`;
    if (
      !scheme || !isHost(host)
    ) {
      return plainText(400, "Cannot read request: its forwarded scheme or host is malformed");
    }
    return handle(relocate(request, publicUrl), connection);
  };
}

/** The value that the first trusted proxy wrote, whether the later ones append or pass it on. */
function outermost(header: string | null, hops: number): string | undefined {
  if (!header) return undefined;
  const values = header.split(",");
  return values[Math.max(0, values.length - Math.max(1, hops))]!.trim();
}

function parseAddress(text: string): ClientAddress | undefined {
  if (isIP(text)) return { host: text, port: 0 };
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([\d.]+))(?::(\d{1,5}))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  return host && isIP(host) ? { host, port: Number(port ?? 0) } : undefined;
}
