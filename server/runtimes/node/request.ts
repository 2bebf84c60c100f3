import type { IncomingMessage, ServerResponse } from "node:http";
import { isHost } from "../../requests/host.ts";
import { authority } from "../listen.ts";
import { toBodyStream } from "./request-body.ts";

/** Builds a standard request. Throws if the client sent something that one cannot hold. */
export function toRequest(
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  signal: AbortSignal,
): Request {
  const { method, rawHeaders, headers: known } = incoming;
  const hasBody = method !== "GET" && method !== "HEAD" &&
    (known["transfer-encoding"] !== undefined || Number(known["content-length"]) > 0);
  const body = hasBody ? toBodyStream(incoming, outgoing) : null;
  const request = new Request(
    toUrl(incoming),
    { method, signal, body, duplex: "half" } as RequestInit,
  );
  const { headers } = request;
  for (let index = 0; index < rawHeaders.length; index += 2) {
    headers.append(rawHeaders[index]!, rawHeaders[index + 1]!);
  }
  return request;
}

function toUrl({ url = "/", headers, socket }: IncomingMessage): string {
  const host = headers.host ?? authority(socket.localAddress!, socket.localPort!);
  if (!isHost(host)) throw new TypeError("its Host header is malformed");
  const origin = ("encrypted" in socket && socket.encrypted ? "https://" : "http://") + host;
  if (url[0] === "/") return origin + url;
  if (url === "*") return origin + "/*";
  // A target in absolute form may not choose the scheme.
  const { pathname, search } = new URL(url);
  if (pathname[0] !== "/") throw new TypeError("its target is malformed");
  return origin + pathname + search;
}
