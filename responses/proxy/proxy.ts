import type { ClientRequest, IncomingMessage } from "node:http";
import { forbidsBody } from "../content.ts";
import { HttpError } from "../http-error.ts";
import { IS_WORKERD } from "../workerd.ts";
import { download, upload } from "./bodies.ts";
import { endToEnd, pairs, upstreamHeaders } from "./headers.ts";
import { targetOf } from "./target.ts";

/** Options of {@linkcode proxy}. */
export interface ProxyCallOptions {
  /** Headers to set for the upstream. `null` or `undefined` removes one. */
  headers?: Readonly<Record<string, string | null | undefined>>;
  /** Milliseconds to wait for the answer's head once the request is sent. Default: 60,000; 0 for ever. */
  timeout?: number;
}

const LONGEST_TIMER = 2 ** 31 - 1;

function toResponse(answer: IncomingMessage, call: ClientRequest): Response {
  const status = answer.statusCode!;
  const headers = endToEnd(pairs(answer.rawHeaders));
  const hasBody = call.method !== "HEAD" && !forbidsBody(status);
  if (!hasBody) answer.resume();
  return new Response(hasBody ? download(answer, () => call.destroy()) : null, { status, headers });
}

/**
 * Passes a request to another server and gives its answer, streamed both ways and byte for byte.
 * The request's query goes along unless `url` has one. Rejects with a 502 {@linkcode HttpError} if
 * the upstream cannot be reached, and with a 504 if it does not answer in time.
 */
export async function proxy(
  request: Request,
  url: string | URL,
  options: ProxyCallOptions = {},
): Promise<Response> {
  const { timeout = 60_000 } = options;
  if (!(timeout >= 0 && timeout <= LONGEST_TIMER)) {
    throw new RangeError(`Cannot proxy: "timeout" is ${timeout}, not from 0 to ${LONGEST_TIMER}`);
  }
  if (request.bodyUsed) {
    throw new TypeError("Cannot proxy: the request's body has been read; read request.clone()");
  }
  const target = targetOf(request, url);
  const { method, body, signal } = request;
  const headers = upstreamHeaders(request, options.headers);
  if (!body) delete headers["content-length"];
  if (IS_WORKERD) {
    const { proxyByFetch } = await import("./by-fetch.ts");
    return await proxyByFetch(request, target, { headers, timeout });
  }
  if (body && !headers["content-length"]) headers["transfer-encoding"] = "chunked";
  // Not `fetch`, which decodes bodies, adds headers of its own, and on Node keeps a whole upload.
  const client = await (target.protocol === "https:" ? import("node:https") : import("node:http"));

  return await new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isSettled = false;
    const call = client.request(target, { method, headers });

    function settle(): void {
      isSettled = true;
      clearTimeout(timer);
    }

    function fail(error: unknown): void {
      settle();
      reject(error);
      call.destroy();
    }

    function startClock(): void {
      if (timeout > 0 && !isSettled) timer = setTimeout(() => fail(new HttpError(504)), timeout);
    }

    // 499 is what logs commonly show for a client that has left.
    const onAbort = () => fail(new HttpError(499, { cause: signal.reason }));
    const onError = (cause: unknown) => isSettled || fail(new HttpError(502, { cause }));
    call.on("error", onError).on("response", (answer) => {
      try {
        resolve(toResponse(answer, call));
        settle();
      } catch (error) {
        onError(error);
      }
    });
    call.on("close", () => {
      signal.removeEventListener("abort", onAbort);
      onError(new Error("The upstream closed the connection without an answer"));
    });
    if (signal.aborted) return onAbort();
    signal.addEventListener("abort", onAbort);
    if (body) return void upload(body, call).then(startClock, fail);
    call.end();
    startClock();
  });
}
