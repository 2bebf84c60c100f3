import { within } from "../deadline.ts";
import type { Handle } from "../runtimes/adapter.ts";
import { ServerError } from "../server-error.ts";
import type { Settings } from "../settings.ts";
import { rebuild } from "./rebuild.ts";

/** Answers 503 for a handler that is late with its response. The body may take as long as it likes. */
export function limitHandlerTime(handle: Handle, { timeouts, report }: Settings): Handle {
  const milliseconds = timeouts!.handler!;
  return (request, connection) => {
    const controller = follow(request.signal);
    const answer = handle(rebuild(request, { signal: controller.signal }), connection);
    if (answer instanceof Response) return answer;

    function late(): Response {
      const { pathname } = new URL(request.url);
      const error = new ServerError(
        503,
        `Cannot answer ${request.method} ${pathname}: no response after ${milliseconds} ms`,
      );
      report(error);
      controller.abort(error);
      Promise.resolve(answer).then((response) => response?.body?.cancel()).catch((failure) => {
        if (failure !== error && failure?.name !== "AbortError") report(failure);
      });
      return error.toResponse();
    }
    return within(answer, { milliseconds, late });
  };
}

/** Node holds a signal until its request is freed, so the listener must not close over the request. */
function follow(signal: AbortSignal): AbortController {
  const controller = new AbortController();
  if (signal.aborted) controller.abort(signal.reason);
  else signal.addEventListener("abort", () => controller.abort(signal.reason), { once: true });
  return controller;
}
