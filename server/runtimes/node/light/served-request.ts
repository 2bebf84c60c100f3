import { fireSignal } from "../../fire-signal.ts";

/** Tells when the client has left. */
export interface Departure {
  readonly signal: AbortSignal;
  /** Calls `listener` when `signal` fires, without making that signal. */
  onAbort(listener: (reason: unknown) => void): void;
}

/**
 * A standard request whose signal is made on first use. Giving Node's `Request` a signal to follow
 * costs four times as much as all the rest of it.
 */
export class ServedRequest extends Request {
  readonly #departure: Departure;

  constructor(url: string, init: RequestInit, departure: Departure) {
    super(url, init);
    this.#departure = departure;
    // `new Request(request)` and `fetch(request)` follow this one, whose controller Node keeps.
    const inner: AbortSignal = Reflect.get(Request.prototype, "signal", this);
    departure.onAbort((reason) => fireSignal(inner, reason));
  }

  override get signal(): AbortSignal {
    return this.#departure.signal;
  }

  override clone(): Request {
    return new Request(super.clone(), { signal: this.signal });
  }
}
