import { within } from "../deadline.ts";
import type { Handle } from "../runtimes/adapter.ts";
import { ServerError } from "../server-error.ts";
import type { Settings } from "../settings.ts";
import { rebuild } from "./rebuild.ts";

/** How long an aborted handler has to give the 503 itself. */
const HEEDING = 50;
const LATE = Symbol();

/** Answers 503 for a handler that is late with its response. The body may take as long as it likes. */
export function limitHandlerTime(handle: Handle, { timeouts, report }: Settings): Handle {
  const milliseconds = timeouts!.handler!;
  return (request, connection) => {
    const controller = follow(request.signal);
    const answer = handle(rebuild(request, { signal: controller.signal }), connection);
    if (answer instanceof Response) return answer;

    function late(): Promise<Response> {
      const { pathname } = new URL(request.url);
      const error = new ServerError(
        503,
        `Cannot answer ${request.method} ${pathname}: no response after ${milliseconds} ms`,
      );
      report(error);
      controller.abort(error);
      // A router answers for a handler that heeds the signal, with its CORS headers and log entry.
      const own = Promise.resolve(answer).catch((failure) => {
        if (failure !== error && failure?.name !== "AbortError") report(failure);
      });
      return within(own, { milliseconds: HEEDING, late() {} }).then((response) => {
        if (response?.status === 503) return response;
        own.then((unused) => unused?.body?.cancel()).catch(report);
        return error.toResponse();
      });
    }
    return within<Response | typeof LATE>(answer, { milliseconds, late: () => LATE })
      .then((response) => response === LATE ? late() : response);
  };
}

/** Node holds a signal until its request is freed, so the listener must not close over the request. */
function follow(signal: AbortSignal): AbortController {
  const controller = new AbortController();
  if (signal.aborted) controller.abort(signal.reason);
  else signal.addEventListener("abort", () => controller.abort(signal.reason), { once: true });
  return controller;
}
