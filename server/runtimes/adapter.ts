import type { ServerState } from "../lifecycle/server-state.ts";
import type { ClientAddress, ServerConnection } from "../options.ts";
import { rebuild } from "../requests/rebuild.ts";
import type { Upload } from "../requests/upload.ts";
import type { ServerError } from "../server-error.ts";
import type { UpgradePlan } from "../websocket/transport.ts";

export type Answer = Response | Promise<Response>;
export type Handle = (request: Request, connection: Connection) => Answer;
/** Makes the request's body an `Upload`. */
export type Watch = (request: Request, connection: Connection, size: number) => Request;

export interface Binding {
  state: ServerState;
  port: number;
  /** Whether other workers listen on the same port. */
  shared: boolean;
}

export interface Listener {
  port: number;
  /** Closes the port and the idle connections. Resolves when the others have finished. */
  stop(): Promise<void>;
  /** Gives up on the connections that `stop` is still waiting for. */
  destroy(): void;
}

const TEXT = { "content-type": "text/plain; charset=utf-8" };
const JSON_TYPE = { "content-type": "application/json" };

/** One request's link to the runtime. It is made for every request, so it computes nothing early. */
export abstract class Connection implements ServerConnection {
  readonly server: ServerState;
  /** Set by `websocket()`, and carried out if the application's final answer is a 101. */
  upgradePlan: UpgradePlan | undefined;
  /** The latest result of `createResponse`, which is known not to be an endless stream. */
  whole: Response | undefined;
  /** Whether that response is the answer, so that only the runtime will read its body. */
  sendsWhole = false;
  /** The request's body, if the server passes it on piece by piece. */
  upload: Upload | undefined;
  /** Why reading the body failed, which decides the answer. */
  bodyFailure: ServerError | undefined;
  #client: ClientAddress | undefined;

  constructor(server: ServerState) {
    this.server = server;
  }

  get basePath(): string {
    return this.server.basePath;
  }

  get client(): ClientAddress | undefined {
    return this.#client ??= unmapped(this.peer());
  }

  set client(client: ClientAddress | undefined) {
    this.#client = unmapped(client);
  }

  /** A response with a body that is whole in memory, in the form that this runtime sends fastest. */
  createResponse(
    body: string | Uint8Array,
    headers: Record<string, string>,
    status = 200,
  ): Response {
    return this.whole = new Response(body as BodyInit, { status, headers });
  }

  /** A 200 with plain text. */
  createText(text: string): Response {
    return this.createResponse(text, TEXT);
  }

  /** A 200 with JSON. */
  createJson(value: unknown): Response {
    const text = JSON.stringify(value);
    if (text === undefined) throw new TypeError("Cannot send JSON: the value has no JSON form");
    return this.createResponse(text, JSON_TYPE);
  }

  protected abstract peer(): ClientAddress | undefined;

  /** The request to pass on for a body of declared size. Calls `watch` if a stall would go unseen. */
  abstract timeBody(request: Request, size: number, watch: Watch): Request | Promise<Request>;

  /** Whether the runtime throws away, within bounds, a body that is cancelled or left unread. */
  get discardsBodies(): boolean {
    return false;
  }

  /** The request with the stream of `upload` as its body. */
  withUpload(request: Request, upload: Upload): Request {
    return rebuild(request, { body: upload.stream });
  }

  /** The body, if the runtime has it as bytes and shows them without its being read. */
  bytesOf(_response: Response): Uint8Array | undefined {
    return undefined;
  }

  /** Whether `fetch` is known to have decoded the body, whatever it looks like. */
  wasDecoded(_response: Response): boolean {
    return false;
  }

  /** The response, in a form that this runtime sends with a true `Content-Length` or none. */
  frame(response: Response): Answer {
    return response;
  }

  /** The name of a header that would end Deno's process, or break Node's connection. */
  unsendableHeader(_response: Response): string | undefined {
    return undefined;
  }

  /** A response that takes over the body, and whose headers are this request's to change. */
  copy(response: Response): Response {
    return new Response(response.body, response);
  }

  /** The last step before the runtime gets the response. */
  handOver(response: Response): Answer {
    return response;
  }

  /** Switches to WebSocket, sending the headers of `response`. Returns what the runtime expects. */
  abstract upgrade(plan: UpgradePlan, response: Response): Answer;

  /** Ends an event stream in such a way that the request's signal fires. */
  endStream(controller: ReadableStreamDefaultController): void {
    controller.close();
  }
}

/** A dual-stack listener sees IPv4 clients as `::ffff:192.0.2.1`. */
function unmapped(address: ClientAddress | undefined): ClientAddress | undefined {
  const host = address && /^::ffff:(\d+\.[\d.]+)$/i.exec(address.host)?.[1];
  return host ? { host, port: address.port } : address;
}
