import { IS_NODE } from "../runtimes/node/is-node.ts";
import { unlistHopHeaders } from "./hop-headers.ts";

interface Changes {
  url?: string;
  body?: ReadableStream<Uint8Array>;
  signal?: AbortSignal;
}

// On Node a request's signal stops following its source once the request is garbage collected.
const copies = new WeakMap<Request, Request>();

/** A copy of `request` that takes over its body. */
export function rebuild(request: Request, changes: Changes): Request {
  const { method, headers } = request;
  const { url = request.url, signal = request.signal } = changes;
  const body = method === "GET" || method === "HEAD" ? null : changes.body ?? request.body;
  const copy = new Request(url, { method, headers, signal, body, duplex: "half" } as RequestInit);
  if (IS_NODE) unlistHopHeaders(copy.headers, (name) => headers.get(name));
  copies.set(request, copy);
  return copy;
}

/** The request under another URL. A light request needs no copy. */
export function relocate(
  request: Request & { moveTo?(url: string): boolean },
  url: string,
): Request {
  return request.moveTo?.(url) ? request : rebuild(request, { url });
}
