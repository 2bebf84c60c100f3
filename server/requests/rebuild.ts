interface Changes {
  url?: string;
  body?: ReadableStream<Uint8Array>;
  signal?: AbortSignal;
}

/** A copy of `request` that takes over its body. */
export function rebuild(request: Request, changes: Changes): Request {
  const { method, headers } = request;
  const { url = request.url, signal = request.signal } = changes;
  const body = method === "GET" || method === "HEAD" ? null : changes.body ?? request.body;
  return new Request(url, { method, headers, signal, body, duplex: "half" } as RequestInit);
}
