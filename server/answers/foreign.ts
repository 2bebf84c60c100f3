/** What the responses of undici, node-fetch and their kind have in common. */
interface ForeignResponse {
  status: number;
  statusText?: string;
  headers: Iterable<[string, string]> & { raw?(): Record<string, string[]> };
  body: AsyncIterable<Uint8Array> | BodyInit | null;
  bodyUsed?: boolean;
}

export function isForeignResponse(value: unknown): value is ForeignResponse {
  return Object.prototype.toString.call(value) === "[object Response]";
}

/** Another library's response as this runtime's own. */
export function adopt({ status, statusText, headers, body, bodyUsed }: ForeignResponse): Response {
  if (bodyUsed) throw new TypeError("Cannot send response: its body has been read or sent already");
  // node-fetch joins cookies into one line, except here.
  const lines = headers.raw
    ? Object.entries(headers.raw()).flatMap(([name, all]) => all.map((value) => [name, value]))
    : [...headers];
  const content = status === 204 || status === 205 || status === 304 ? null : toBody(body);
  return new Response(content, { status, statusText, headers: lines as [string, string][] });
}

function toBody(body: ForeignResponse["body"]): BodyInit | null {
  if (body instanceof ReadableStream || !(Symbol.asyncIterator in Object(body))) {
    return body as BodyInit | null;
  }
  const source = body as AsyncIterable<Uint8Array> & { destroy?(): void };
  const chunks = source[Symbol.asyncIterator]();
  return new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    // The iterator of a Node stream would wait for its next chunk before it returns.
    cancel: async () => void (source.destroy ? source.destroy() : await chunks.return?.()),
  }, { highWaterMark: 0 });
}
