import type { IncomingMessage } from "node:http";
import { isHost } from "../../requests/host.ts";
import { authority } from "../authority.ts";
import type { NodeConnection } from "./connection.ts";
import { IS_NODE } from "./is-node.ts";
import { LightRequest } from "./light/request.ts";

/** A target that a URL parser would change, or that may hold a dot segment. */
const IRREGULAR = /^[^/]|[^\w!$%&()*+,./:;=?@~-]|\/(?:\.|%2e)/i;

/** Throws if the client sent something that a request cannot hold. */
export function toRequest(connection: NodeConnection): Request {
  const incoming = connection.outgoing.req;
  const request = new LightRequest(toUrl(incoming), connection);
  return IS_NODE ? request as unknown as Request : request.toStandard();
}

function toUrl(incoming: IncomingMessage): string {
  const { url = "/" } = incoming;
  const origin = originOf(incoming);
  if (!IRREGULAR.test(url)) return origin + url;
  if (url[0] === "/") return new URL(origin + url).href;
  if (url === "*") return origin + "/*";
  // A target in absolute form may not choose the scheme.
  const { pathname, search } = new URL(url);
  if (pathname[0] !== "/") throw new TypeError("its target is malformed");
  return new URL(origin + pathname + search).href;
}

/** Nearly every request names the same host as the one before it. */
let last: { host: string; secure: boolean; origin: string } | undefined;

/** Node keeps the first `Host`, where a proxy in front may have gone by another. */
function repeatsHost(lines: string[]): boolean {
  let count = 0;
  for (let index = 0; index < lines.length; index += 2) {
    const name = lines[index]!;
    if (name.length === 4 && (name === "Host" || name.toLowerCase() === "host")) count++;
  }
  return count > 1;
}

function originOf({ headers, rawHeaders, socket }: IncomingMessage): string {
  if (repeatsHost(rawHeaders)) throw new TypeError("its Host header is repeated");
  const host = headers.host ?? authority(socket.localAddress!, socket.localPort!);
  const secure = "encrypted" in socket && socket.encrypted === true;
  if (last?.host !== host || last.secure !== secure) {
    if (!isHost(host)) throw new TypeError("its Host header is malformed");
    last = { host, secure, origin: new URL((secure ? "https://" : "http://") + host).origin };
  }
  return last.origin;
}
