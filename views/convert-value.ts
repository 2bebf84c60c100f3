/** A value that knows its own answer. */
export function hasResponse(value: unknown): value is { toResponse(): Response } {
  return typeof (value as { toResponse?: unknown } | undefined)?.toResponse === "function";
}

/** A response with this content type, unless `init` gives another or a status with no body. */
export function bodyResponse(body: BodyInit, type: string, init?: ResponseInit): Response {
  if (init === undefined) return new Response(body, { headers: { "content-type": type } });
  const { status = 200, statusText } = init;
  if ([204, 205, 304].includes(status)) return new Response(null, init);
  const headers = new Headers(init.headers);
  if (!headers.has("content-type")) headers.set("content-type", type);
  // Headers that were taken from another response describe that one's body.
  if (!(body instanceof ReadableStream)) headers.delete("content-length");
  if (typeof body === "string") {
    headers.delete("content-encoding");
    checkCharset(body, headers);
  }
  return new Response(body, { status, statusText, headers });
}

/** Text is always sent as UTF-8, which most other charsets agree with for ASCII alone. */
function checkCharset(text: string, headers: Headers): void {
  const charset = /;\s*charset\s*=\s*"?(?!utf-?8\b)([\w.:-]+)/i.exec(headers.get("content-type")!)
    ?.[1];
  if (!charset || !/[^\0-\x7f]/.test(text) && !/^utf-?(?:16|32)/i.test(charset)) return;
  throw new TypeError(
    `Cannot send text as ${charset}: use html() of @crax/responses, which encodes it`,
  );
}

/** Stands in for the router's conversion when a view is used without one. */
export function convertValue(value: unknown, init?: ResponseInit): Response {
  if (value instanceof Response) return value;
  if (hasResponse(value)) return value.toResponse();
  if (value instanceof Error) throw value;
  if (value === undefined) return new Response(null, { ...init, status: init?.status ?? 204 });
  if (typeof value === "string") return bodyResponse(value, "text/plain; charset=utf-8", init);
  if (value instanceof URL) {
    return new Response(null, { status: 307, headers: { location: value.href } });
  }
  if (
    value instanceof Blob || value instanceof ReadableStream || value instanceof ArrayBuffer ||
    ArrayBuffer.isView(value)
  ) {
    const type = (value instanceof Blob && value.type) || "application/octet-stream";
    return bodyResponse(value as BodyInit, type, init);
  }
  const object = Object(value);
  const iterable = Symbol.asyncIterator in object || Symbol.iterator in object;
  // JSON would turn these into `{}` or nothing without a word.
  if (typeof value === "function" || (iterable && !Array.isArray(value) && !object.toJSON)) {
    throw new TypeError("Cannot convert a returned iterable or function without a router");
  }
  const text = JSON.stringify(value);
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  // Another library's `Response`, for one.
  if (kind === "Response" || (text === "{}" && kind !== "Object" && !object.toJSON)) {
    throw new TypeError(`Cannot convert the returned ${kind} without a router`);
  }
  return bodyResponse(text, "application/json", init);
}
