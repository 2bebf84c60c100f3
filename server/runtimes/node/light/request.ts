import type { IncomingMessage, ServerResponse } from "node:http";
import { unlistHopHeaders } from "../../../requests/hop-headers.ts";
import { IS_NODE } from "../is-node.ts";
import { hasBody, readWhole, toBodyStream } from "../request-body.ts";
import { appendLines, LightHeaders } from "./headers.ts";
import { type Departure, ServedRequest } from "./served-request.ts";
import { standIn } from "./stand-in.ts";

/** On a standard request, the light one that it was made from. */
const ORIGIN = Symbol.for("crax.lightRequest");
const decoder = new TextDecoder();

interface Exchange extends Departure {
  readonly outgoing: ServerResponse;
}

/**
 * A request that answers the common questions from Node's own message. `new Request()` and
 * `fetch()` refuse it, so only functions marked `lightRequest` get it; others get `toStandard()`.
 */
export class LightRequest {
  standard: Request | undefined;
  readonly #incoming: IncomingMessage;
  readonly #exchange: Exchange;
  #url: string;
  #headers: LightHeaders | undefined;
  #bodyTaken = false;

  constructor(url: string, exchange: Exchange) {
    this.#url = url;
    this.#incoming = exchange.outgoing.req;
    this.#exchange = exchange;
  }

  static {
    standIn(this, Request, (self: LightRequest) => self.toStandard());
  }

  get method(): string {
    return this.#incoming.method!;
  }

  get url(): string {
    return this.#url;
  }

  get headers(): LightHeaders {
    return this.#headers ??= new LightHeaders(this, this.#incoming.rawHeaders);
  }

  get signal(): AbortSignal {
    return this.#exchange.signal;
  }

  get bodyUsed(): boolean {
    return this.standard?.bodyUsed ?? this.#bodyTaken;
  }

  arrayBuffer(): Promise<ArrayBuffer> {
    if (this.standard || this.#bodyTaken || !hasBody(this.#incoming)) {
      return this.toStandard().arrayBuffer();
    }
    this.#bodyTaken = true;
    return readWhole(this.#exchange.outgoing);
  }

  text(): Promise<string> {
    return this.arrayBuffer().then((bytes) => decoder.decode(bytes));
  }

  json(): Promise<unknown> {
    return this.arrayBuffer().then((bytes) => JSON.parse(decoder.decode(bytes)));
  }

  /** Changes the URL in place, if it is not too late, and tells whether it did. */
  moveTo(url: string): boolean {
    if (!this.standard) this.#url = new URL(url).href;
    return !this.standard;
  }

  toStandard(): Request {
    if (this.standard) return this.standard;
    const exchange = this.#exchange;
    const { method, headers, rawHeaders } = this.#incoming;
    const body = this.#bodyTaken
      ? new Uint8Array()
      : hasBody(this.#incoming)
      ? toBodyStream(exchange.outgoing)
      : null;
    const init = { method, body, duplex: "half" } as RequestInit;
    const request = IS_NODE
      ? new ServedRequest(this.#url, init, exchange)
      : new Request(this.#url, { ...init, signal: exchange.signal });
    if (this.#bodyTaken) request.arrayBuffer();
    appendLines(request.headers, rawHeaders);
    if (IS_NODE) unlistHopHeaders(request.headers, (name) => headers[name] as string | undefined);
    return this.standard = Object.assign(request, { [ORIGIN]: this });
  }
}
