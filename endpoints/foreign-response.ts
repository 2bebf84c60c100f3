/** Whether a value is the `Response` of a library, such as undici, that has a class of its own. */
export function isForeignResponse(value: unknown): value is Response {
  if (typeof value !== "object" || value === null || value instanceof Response) return false;
  const { status, headers, arrayBuffer } = value as Partial<Response>;
  return typeof arrayBuffer === "function" && typeof status === "number" && headers !== undefined;
}

/** The same answer as this runtime's own `Response`. */
export function adoptResponse(foreign: Response): Response {
  const { status, statusText } = foreign;
  const headers = new Headers([...foreign.headers]);
  // A response that was fetched has an address, and a body that is already decoded.
  if (foreign.url && headers.has("content-encoding")) {
    headers.delete("content-encoding");
    headers.delete("content-length");
  }
  const isEmpty = foreign.body === null || [204, 205, 304].includes(status);
  return new Response(isEmpty ? null : bodyOf(foreign), { status, statusText, headers });
}

function bodyOf(foreign: Response): ReadableStream<Uint8Array> {
  if (foreign.body instanceof ReadableStream) return foreign.body;
  return new ReadableStream({
    async pull(controller) {
      controller.enqueue(new Uint8Array(await foreign.arrayBuffer()));
      controller.close();
    },
  });
}
