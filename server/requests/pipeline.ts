import { finish } from "../answers/finish.ts";
import type { ServerState } from "../lifecycle/server-state.ts";
import type { ServerApp } from "../options.ts";
import type { Answer, Connection, Handle } from "../runtimes/adapter.ts";
import { carriedResponse, plainText } from "../server-error.ts";
import { tooLarge } from "./body-errors.ts";
import { guardBody } from "./body-guard.ts";
import { limitHandlerTime } from "./handler-timeout.ts";
import { answerHealth } from "./health.ts";

/** Wraps `app` in the steps that its options ask for. The result never throws or rejects. */
export async function createPipeline(app: ServerApp, state: ServerState): Promise<Handle> {
  const { bodyLimit, timeouts, proxy, health, report } = state.settings;
  let handle = toHandle(app);
  if (timeouts?.handler) handle = limitHandlerTime(handle, state.settings);
  let refuse = toRefusal(app, bodyLimit);
  if (proxy) {
    // Loaded on demand, since `node:net` is slow to load on Deno and Bun.
    const { trustProxies } = await import("./proxy.ts");
    handle = trustProxies(handle, proxy);
    refuse = trustProxies(refuse, proxy);
  }
  // Outside the steps that copy a request, since only the runtime's own tells what has arrived.
  handle = guardBody(handle, { refuse, settings: state.settings });
  if (health) handle = answerHealth(handle, state);

  function recover(error: unknown, request: Request, connection: Connection): Answer {
    try {
      const carried = carriedResponse(connection.bodyFailure ?? error);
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
      const isReady = answer === connection.whole || answer instanceof Response;
      if (!isReady) return settle(answer, request, connection);
      const finished = finish(answer, request, connection);
      return finished instanceof Promise
        ? finished.catch((error) => recover(error, request, connection))
        : finished;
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

/** The 413 for a declared size. A router takes it through its middleware, and runs no handler. */
function toRefusal(app: ServerApp, limit: number): Handle {
  const router = app as { "~refuse"?(...args: [...Parameters<Handle>, Error]): Answer };
  return (request, connection) =>
    router["~refuse"]?.(request, connection, tooLarge(limit)) ?? tooLarge(limit).toResponse();
}
