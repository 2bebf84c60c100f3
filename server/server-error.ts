import { adopt, isForeignResponse } from "./answers/foreign.ts";

/** An expected failure, such as a body over the limit, that knows its HTTP answer. */
export class ServerError extends Error {
  override readonly name = "ServerError";
  readonly status: number;

  constructor(status: number, message: string, options?: ErrorOptions) {
    super(message, options);
    this.status = status;
  }

  toResponse(): Response {
    const response = plainText(this.status, this.message);
    if (this.status === 408) response.headers.set("connection", "close");
    if (this.status === 426) {
      response.headers.set("upgrade", "websocket");
      response.headers.set("sec-websocket-version", "13");
    }
    return response;
  }
}

export function plainText(status: number, text: string): Response {
  return new Response(text, { status, headers: { "content-type": "text/plain; charset=utf-8" } });
}

/** The answer that a thrown value carries, if it carries one. */
export function carriedResponse(thrown: unknown): Response | undefined {
  if (thrown instanceof Response) return thrown;
  if (isForeignResponse(thrown)) return adopt(thrown);
  const carrier = thrown as { toResponse?: () => unknown } | null | undefined;
  const response = typeof carrier?.toResponse === "function" ? carrier.toResponse() : undefined;
  return response instanceof Response ? response : undefined;
}
