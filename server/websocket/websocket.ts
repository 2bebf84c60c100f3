import { AsyncLocalStorage } from "node:async_hooks";
import type { ServerConnection } from "../options.ts";
import type { Connection } from "../runtimes/adapter.ts";
import { upgradeOnDeno } from "../runtimes/deno-upgrade.ts";
import { carriedResponse } from "../server-error.ts";
import { handshakeCheck, refusal } from "./handshake.ts";
import { OpenSocket } from "./open-socket.ts";
import { toLimits, type WebSocketInfo, type WebSocketOptions } from "./options.ts";
import type { ServerSocket } from "./socket.ts";
import type { UpgradePlan } from "./transport.ts";

/** What `accept` decides: `false` gives 403, a response is sent as it is, the rest opens the socket. */
export type WebSocketVerdict = boolean | Response | void;

/** The handler that `websocket` returns. */
export interface WebSocketHandler<I> {
  /** Answers a handshake straight from `serve`. */
  (request: Request, connection: ServerConnection & { params?: never }): Promise<Response>;
  /** Answers a handshake from a router. */
  (request: Request, info: I): Promise<Response>;
  /** Tells a router to send only GET here, and to leave the route out of OpenAPI. */
  readonly meta: { readonly methods: readonly string[]; readonly hidden: boolean };
}

/**
 * A route handler that opens a WebSocket and runs `handler` on it. The socket closes when `handler`
 * ends: with 1000 if it returns, with 1011 if it throws.
 */
export function websocket<I = WebSocketInfo>(
  handler: (socket: ServerSocket, request: Request, info: I) => unknown,
  options: WebSocketOptions & {
    /** Runs before the upgrade, and may refuse it. */
    accept?: (request: Request, info: I) => WebSocketVerdict | Promise<WebSocketVerdict>;
  } = {},
): WebSocketHandler<I> {
  const limits = toLimits(options);
  const checkHandshake = handshakeCheck(options);

  async function open(request: Request, info: I): Promise<Response> {
    const protocol = checkHandshake(request);
    const verdict = await options.accept?.(request, info);
    if (verdict instanceof Response) return verdict;
    if (verdict !== true && verdict !== undefined) throw refusal(403, "the request was refused");

    const connection = findConnection(info);
    const report = connection?.server.settings.report ?? console.error;
    const inRequestContext = AsyncLocalStorage.snapshot();

    async function run(socket: OpenSocket): Promise<void> {
      const release = connection?.server.hold(() => socket.close(1001, "Server shutting down"));
      try {
        await undefined; // Lets the adapter attach its listeners before the handler can close.
        await handler(socket, request, info);
        socket.close();
      } catch (error) {
        const stoppedByClose = socket.signal.aborted && (error as Error)?.name === "AbortError";
        if (!stoppedByClose) report(error);
        socket.close(1011, "Internal error");
      } finally {
        socket.gone.then(release);
      }
    }

    const plan: UpgradePlan = {
      ...limits,
      protocol,
      open(transport) {
        const socket = new OpenSocket(transport, { ...limits, protocol });
        inRequestContext(run, socket);
        return socket.events;
      },
    };
    if (connection) {
      connection.upgradePlan = plan;
      return switchingProtocols();
    }
    if ("Deno" in globalThis) {
      void (info as { client?: unknown } | undefined)?.client; // A router keeps it; Deno does not.
      return upgradeOnDeno(request, plan);
    }
    throw new Error("Cannot open WebSocket: the request did not come through serve()");
  }

  function answer(request: Request, info: unknown): Promise<Response> {
    const opening = open(request, info as I);
    const inRouter = typeof (info as { respond?: unknown } | undefined)?.respond === "function";
    return inRouter
      ? opening
      : opening.catch((error) => carriedResponse(error) ?? Promise.reject(error));
  }
  return Object.assign(answer, { meta: { methods: ["GET"], hidden: true } });
}

function findConnection(info: unknown): Connection | undefined {
  const found = (info as { connection?: unknown } | undefined)?.connection ?? info;
  return typeof found === "object" && found && "upgradePlan" in found
    ? found as Connection
    : undefined;
}

/** A stand-in that collects the headers of middleware. The server upgrades when it gets it back. */
function switchingProtocols(): Response {
  try {
    return new Response(null, { status: 101 });
  } catch {
    // Node's constructor refuses every status below 200.
    return Object.defineProperties(new Response(null), {
      status: { value: 101 },
      ok: { value: false },
    });
  }
}
