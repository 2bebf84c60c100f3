import { nameWithControl } from "../answers/control-characters.ts";
import { withTrueLength } from "../answers/framing.ts";
import { delay } from "../deadline.ts";
import type { ServerState } from "../lifecycle/server-state.ts";
import type { ClientAddress } from "../options.ts";
import { isHost, refuseHost } from "../requests/host.ts";
import { refuseMethod } from "../requests/methods.ts";
import { rebuild } from "../requests/rebuild.ts";
import type { Upload } from "../requests/upload.ts";
import type { UpgradePlan } from "../websocket/transport.ts";
import {
  type Answer,
  type Binding,
  Connection,
  type Handle,
  type Listener,
  type Watch,
} from "./adapter.ts";
import { inServerContext } from "./deno-context.ts";
import {
  bytesOf,
  fieldsOf,
  hasArrived,
  hostOf,
  isWhole,
  replaceBody,
  takeArrived,
  wasDecoded,
} from "./deno-internals.ts";
import { upgradeOnDeno } from "./deno-upgrade.ts";

interface HandlerInfo {
  remoteAddr: { hostname: string; port: number };
  completed: Promise<void>;
}

// Declared here so that the package type-checks in projects without Deno's own types.
declare const Deno: {
  serve(
    options: object,
    handler: (request: Request, info: HandlerInfo) => Response | Promise<Response>,
  ): { addr: { port: number }; shutdown(): Promise<void>; unref(): void };
};

/** Deno copies a body of bytes twice. From this size on, a stream of the same bytes costs less. */
const STREAM_FROM = 32 * 1024;

// On Deno the global is a getter, which every request would pay for.
const { Response } = globalThis;

class DenoConnection extends Connection {
  readonly #request: Request;
  readonly #info: HandlerInfo;

  constructor(server: ServerState, request: Request, info: HandlerInfo) {
    super(server);
    this.#request = request;
    this.#info = info;
  }

  override createResponse(
    body: string | Uint8Array,
    headers: Record<string, string>,
    status = 200,
  ): Response {
    if (typeof body === "string" || body.length < STREAM_FROM || !headers["content-length"]) {
      return super.createResponse(body, headers, status);
    }
    const stream = new ReadableStream({
      pull: (controller) => {
        // The bytes may be a cache's, which a middleware that reads them must not be able to change.
        controller.enqueue(this.sendsWhole ? body : new Uint8Array(body));
        controller.close();
      },
    }, { highWaterMark: 0 });
    return this.whole = new Response(stream, { status, headers });
  }

  // Deno sends a response that was made without options by a shorter way.
  override createText(text: string): Response {
    return this.whole = new Response(text);
  }

  override createJson(value: unknown): Response {
    return this.whole = Response.json(value);
  }

  timeBody(request: Request, size: number, watch: Watch): Request {
    return request === this.#request && hasArrived(request) ? request : watch(request, this, size);
  }

  /** Reads the body with no promise, if the request is still this one and all of it is here. */
  takeBody(request: Request): Uint8Array | undefined {
    return request === this.#request ? takeArrived(request) : undefined;
  }

  override withUpload(request: Request, upload: Upload): Request {
    // Deno leaves the rest of the body, and the connection, to whoever has a reader for it.
    const discard = () => upload.discard();
    this.#info.completed.then(discard, discard);
    const isReplaced = request === this.#request && replaceBody(request, upload.stream);
    return isReplaced ? request : super.withUpload(request, upload);
  }

  override bytesOf(response: Response): Uint8Array | undefined {
    return bytesOf(response);
  }

  override wasDecoded(response: Response): boolean {
    return wasDecoded(response);
  }

  override unsendableHeader(response: Response): string | undefined {
    return nameWithControl(fieldsOf(response));
  }

  override frame(response: Response): Answer {
    const declared = response.headers.get("content-length");
    if (declared === null || isWhole(response) || this.#request.method === "HEAD") return response;
    return response.body ? withTrueLength(response, declared) : response;
  }

  protected peer(): ClientAddress | undefined {
    try {
      const { hostname, port } = this.#info.remoteAddr;
      return { host: hostname, port };
    } catch {
      return undefined; // Deno forgets the peer when the request ends.
    }
  }

  async upgrade(plan: UpgradePlan, { headers }: Response): Promise<Response> {
    // Upgrading for a client that has left would hang Deno's shutdown. The signal needs a turn.
    const { signal } = this.#request;
    await delay(0);
    if (signal.aborted) return new Response(null, { status: 400 });
    const response = upgradeOnDeno(this.#request, plan);
    for (const [name, value] of headers) response.headers.append(name, value);
    return response;
  }
}

export function listen(handle: Handle, { state, port, shared }: Binding): Listener {
  const { hostname, tls, report } = state.settings;
  const scheme = tls ? "https://" : "http://";
  let last = { host: "localhost", root: `${scheme}localhost/` };

  function respond(request: Request, info: HandlerInfo): Answer {
    const refusal = refuseMethod(request.method);
    if (refusal) return refusal;
    const connection = new DenoConnection(state, request, info);
    const host = hostOf(request);
    // HTTP/1.0 and HTTP/2 need no Host, and Deno does not tell the version.
    if (host === null) return handle(request, connection);
    if (host !== last.host) {
      if (!isHost(host)) return refuseHost();
      last = { host, root: `${scheme}${host}/` };
    }
    if (request.url.startsWith(last.root)) return handle(request, connection);
    // A target in absolute form may not choose the scheme or the host.
    const target = URL.parse(request.url);
    if (!target) return refuseHost();
    const url = last.root + target.pathname.slice(1) + target.search;
    return handle(rebuild(request, { url }), connection);
  }

  const server = Deno.serve({
    port,
    hostname,
    ...tls,
    reusePort: shared,
    tcpBacklog: 4096,
    onListen() {},
    // The pipeline catches what handlers throw, which leaves failures of body streams.
    onError(error: unknown) {
      report(error);
      return new Response("Internal Server Error", { status: 500 });
    },
  }, inServerContext(respond));
  return {
    port: server.addr.port,
    stop: () => server.shutdown(),
    // Deno cannot abort a server that is shutting down; it can only stop waiting for it.
    destroy: () => server.unref(),
  };
}
