import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
export function toRequest(incoming: IncomingMessage, signal: AbortSignal): Request {
  const headers: [string, string][] = [];
  const raw = incoming.rawHeaders;
  for (let i = 0; i < raw.length; i += 2) headers.push([raw[i]!, raw[i + 1]!]);
  const method = incoming.method!;
  const body = method === "GET" || method === "HEAD" ? null : Readable.toWeb(incoming);
  const init = { method, headers, signal, body, duplex: "half" };
  return new Request(`http://${incoming.headers.host}${incoming.url}`, init as RequestInit);
}
