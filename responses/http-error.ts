import { json, text } from "./content.ts";
import { reasonPhrase } from "./reason-phrases.ts";

/** Options of {@linkcode HttpError}. */
export interface HttpErrorOptions {
  /** The body: text for a string or bytes, otherwise JSON. Defaults to the status's name. */
  content?: unknown;
  /** Headers of the response. */
  headers?: HeadersInit;
  /** The underlying error. It is never sent. */
  cause?: unknown;
}

/** An expected failure. Throw it to answer with its status. */
export class HttpError extends Error {
  /** The class's name, for logs. */
  override name = "HttpError";
  /** The status of the response. */
  readonly status: number;
  /** The headers of the response. */
  readonly headers: Headers;
  /** The body of the response. */
  readonly content: unknown;

  /** Takes a status from 200 to 599. */
  constructor(status: number, options: HttpErrorOptions = {}) {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new RangeError(`Cannot create HttpError: status ${status} is not from 200 to 599`);
    }
    if (typeof options !== "object") {
      throw new TypeError("Cannot create HttpError: give the body as { content }");
    }
    const { content = reasonPhrase(status), headers, cause } = options;
    super(
      typeof content === "string" ? content : reasonPhrase(status),
      cause === undefined ? undefined : { cause },
    );
    this.status = status;
    this.headers = new Headers(headers);
    this.content = content;
  }

  /** A new response for this error. */
  toResponse(): Response {
    const { content, status, headers } = this;
    return typeof content === "string" || content instanceof Uint8Array
      ? text(content, { status, headers })
      : json(content, { status, headers });
  }
}
