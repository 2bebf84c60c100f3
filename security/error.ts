/** A refusal by this package: 400, 401, 403, 429, or 503 when a store is out of reach. */
export class SecurityError extends Error {
  /** The class's name, for logs. */
  override name = "SecurityError";
  /** The status of the response. */
  readonly status: number;
  /** The headers of the response, such as `www-authenticate`. */
  readonly headers: Readonly<Record<string, string>>;

  /** The message is sent to the client; the cause is not. */
  constructor(
    status: number,
    message: string,
    options: { headers?: Record<string, string>; cause?: unknown } = {},
  ) {
    super(message, options);
    this.status = status;
    this.headers = options.headers ?? {};
  }

  /** A new response with the message as plain text. */
  toResponse(): Response {
    const headers = { "content-type": "text/plain; charset=utf-8", ...this.headers };
    return new Response(this.message, { status: this.status, headers });
  }
}
