/** A fixed answer to a failed validation, or a function that makes one. */
export type ContextErrorResponse =
  | Response
  | ((error: MiddlewareValidationError, request: Request) => Response | Promise<Response>);

/** The base of this package's errors. */
export class ContextError extends Error {
  /** The class's name, for logs. */
  override name = "ContextError";
}

/** The context was used outside a request and outside `runWithContext`. */
export class ContextDoesNotExistError extends ContextError {
  /** The class's name, for logs. */
  override name = "ContextDoesNotExistError";
}

/** The middleware or a plugin was given options that cannot work. */
export class ContextConfigError extends ContextError {
  /** The class's name, for logs. */
  override name = "ContextConfigError";
}

/** A plugin refuses the request. The message is sent to the client. */
export class MiddlewareValidationError extends ContextError {
  /** The class's name, for logs. */
  override name = "MiddlewareValidationError";
  /** The status of the standard answer. */
  readonly status: number = 400;
  /** Comes before the plugin's and the middleware's error response. */
  readonly errorResponse: ContextErrorResponse | undefined;

  /** Takes the reason, and optionally the answer to give. */
  constructor(
    message: string,
    options: { errorResponse?: ContextErrorResponse; cause?: unknown } = {},
  ) {
    super(message, options);
    this.errorResponse = options.errorResponse;
  }

  /** The standard answer: the message as plain text. */
  toResponse(): Response {
    const headers = { "content-type": "text/plain; charset=utf-8" };
    return new Response(this.message, { status: this.status, headers });
  }
}

/** An id header is not a UUID. */
export class WrongUUIDError extends MiddlewareValidationError {
  /** The class's name, for logs. */
  override name = "WrongUUIDError";
}

/** The `Date` header is not an HTTP date. */
export class DateFormatError extends MiddlewareValidationError {
  /** The class's name, for logs. */
  override name = "DateFormatError";
}
