import { delay } from "../deadline.ts";
import type { ServerState } from "../lifecycle/server-state.ts";
import type { ClientAddress } from "../options.ts";
import type { UpgradePlan } from "../websocket/transport.ts";
import { type Binding, Connection, type Handle, type Listener } from "./adapter.ts";
import { upgradeOnDeno } from "./deno-upgrade.ts";

interface HandlerInfo {
  remoteAddr: { hostname: string; port: number };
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
  }, (request, info) => handle(request, new DenoConnection(state, request, info)));
  return {
    port: server.addr.port,
    stop: () => server.shutdown(),
    // Deno cannot abort a server that is shutting down; it can only stop waiting for it.
    destroy: () => server.unref(),
  };
}
