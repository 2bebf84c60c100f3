import { within } from "../deadline.ts";
import type { ServerState } from "../lifecycle/server-state.ts";
import type { Handle } from "../runtimes/adapter.ts";
import { MAX_DELAY, rangeCheck } from "../settings.ts";

/** Answers the health and readiness routes, ahead of the application and its middleware. */
export function answerHealth(handle: Handle, state: ServerState): Handle {
  const { health, report } = state.settings;
  const { livePath = "/healthz", readyPath = "/readyz", checks = {}, timeout = 2000 } =
    typeof health === "object" ? health : {};
  rangeCheck("serve")({ "health.timeout": timeout }, [1, MAX_DELAY]);
  for (const path of [livePath, readyPath]) {
    if (path[0] !== "/") {
      throw new TypeError(`Cannot serve: health path "${path}" must start with /`);
    }
  }

  async function run([name, check]: [string, () => unknown]): Promise<[string, string]> {
    function late(): never {
      throw new Error(`No result after ${timeout} ms`);
    }
    try {
      const result = await within(check(), { milliseconds: timeout, late });
      return [name, result === false ? "failed" : "ok"];
    } catch (cause) {
      report(new Error(`Readiness check "${name}" failed`, { cause }));
      return [name, "failed"];
    }
  }

  // Probes that overlap share one round, so that they cannot pile work on a struggling database.
  let round: Promise<[string, string][]> | undefined;
  async function readiness(): Promise<Response> {
    if (state.draining) return verdict({ status: "stopping" });
    round ??= Promise.all(Object.entries(checks).map(run)).finally(() => round = undefined);
    const results = await round;
    const status = results.every(([, result]) => result === "ok") ? "ok" : "failed";
    return verdict({ status, checks: Object.fromEntries(results) });
  }

  return (request, connection) => {
    const { method, url } = request;
    if (method === "GET" || method === "HEAD") {
      const start = url.indexOf("/", 8);
      if (hasPath(url, start, livePath)) return verdict({ status: "ok" });
      if (hasPath(url, start, readyPath)) return readiness();
    }
    return handle(request, connection);
  };
}

function hasPath(url: string, start: number, path: string): boolean {
  return url.startsWith(path, start) && (url[start + path.length] ?? "?") === "?";
}

function verdict(body: { status: string; checks?: object }): Response {
  const status = body.status === "ok" ? 200 : 503;
  return Response.json(body, { status, headers: { "cache-control": "no-store" } });
}
