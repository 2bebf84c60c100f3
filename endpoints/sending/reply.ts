/** What `reply()` returns: a value with a status and headers. */
export class EndpointReply {
  /** The value, before its schema has seen it. */
  readonly value: unknown;
  /** The status and the headers. */
  readonly init: ResponseInit & { status: number };
  // Keeps a look-alike object from passing as a reply in types.
  readonly #isReply = true;

  /** Use `reply()` from the handler's argument. */
  constructor(value: unknown, init: ResponseInit & { status: number }) {
    this.value = value;
    this.init = init;
  }

  /** Whether a value came from `reply()`. */
  static is(value: unknown): value is EndpointReply {
    return typeof value === "object" && value !== null && #isReply in value;
  }
}

export function reply(status: number, value?: unknown, init?: ResponseInit): EndpointReply {
  return new EndpointReply(value, { ...init, status });
}
