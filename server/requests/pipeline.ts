import type { ServerState } from "../lifecycle/server-state.ts";
import type { ServerApp } from "../options.ts";
import type { Answer, Connection, Handle } from "../runtimes/adapter.ts";
import { carriedResponse, plainText } from "../server-error.ts";
import { guardBody } from "./body-guard.ts";
import { endOnShutdown } from "./event-streams.ts";
import { limitHandlerTime } from "./handler-timeout.ts";
import { answerHealth } from "./health.ts";

/** Wraps `app` in the steps that its options ask for. The result never throws or rejects. */
export async function createPipeline(app: ServerApp, state: ServerState): Promise<Handle> {
  const { timeouts, proxy, health, report } = state.settings;
  let handle = toHandle(app);
  if (timeouts?.handler) handle = limitHandlerTime(handle, state.settings);
  handle = guardBody(handle, state.settings);
  // Loaded on demand, since `node:net` is slow to load on Deno and Bun.
  if (proxy) handle = (await import("./proxy.ts")).trustProxies(handle, proxy);
  if (health) handle = answerHealth(handle, state);

  function finish(response: Response, request: Request, connection: Connection): Answer {
    const { whole } = connection;
    // A connection can linger in the old generation, and would keep the whole body there too.
    connection.whole = undefined;
    connection.sendsWhole = whole !== undefined && response === whole;
    if (connection.sendsWhole && !state.draining) return response;
    if (!(response instanceof Response) || response.status === 0) {
      const given = response instanceof Response ? "a network error" : typeof response;
      throw new TypeError(`Cannot answer ${request.method}: got ${given} instead of a Response`);
    }
    if (connection.upgradePlan && response.status === 101) {
      void connection.client; // The runtime forgets it during the upgrade.
      return connection.upgrade(connection.upgradePlan, response);
    }
    if (response.headers.get("content-type")?.startsWith("text/event-stream")) {
      if (request.method !== "HEAD") response = endOnShutdown(response, connection);
    }
    return state.draining ? lastOnConnection(response) : response;
  }

  function recover(error: unknown, request: Request, connection: Connection): Answer {
    try {
      const carried = carriedResponse(error);
      if (carried) return finish(carried, request, connection);
    } catch (failure) {
      report(failure);
    }
    report(error);
    return finish(plainText(500, "Internal Server Error"), request, connection);
  }

  async function settle(answer: Answer, request: Request, connection: Connection) {
    try {
      const finished = finish(await answer, request, connection);
      return finished instanceof Promise ? await finished : finished;
    } catch (error) {
      return recover(error, request, connection);
    }
  }

  function respond(request: Request, connection: Connection): Answer {
    try {
      const answer = handle(request, connection);
      return answer instanceof Response && !connection.upgradePlan
        ? finish(answer, request, connection)
        : settle(answer, request, connection);
    } catch (error) {
      return recover(error, request, connection);
    }
  }

  return (request, connection) => {
    const answer = respond(request, connection);
    if (!state.lull) return answer;
    state.lull.arrivals++;
    return state.lull.over.then(() => answer);
  };
}

function toHandle(app: ServerApp): Handle {
  // A view class is a function too, so `fetch` is looked for first.
  const target = app as { fetch: Handle } | undefined;
  const hasFetch = typeof target?.fetch === "function";
  if (!hasFetch && typeof app !== "function") {
    throw new TypeError("Cannot serve: the application is not a function and has no fetch method");
  }
  const entry = (hasFetch ? target.fetch : app) as Handle & { lightRequest?: boolean };
  const handle = hasFetch ? entry.bind(app) : entry;
  if (entry.lightRequest) return handle;
  return (request: Request & { toStandard?(): Request }, connection) =>
    handle(request.toStandard?.() ?? request, connection);
}

/** Tells the client not to send another request on a connection that is about to close. */
function lastOnConnection(response: Response): Response {
  try {
    response.headers.set("connection", "close");
    return response;
  } catch {
    return lastOnConnection(new Response(response.body, response));
  }
}
