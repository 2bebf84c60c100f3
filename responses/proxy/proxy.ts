import { IS_WORKERD } from "../workerd.ts";
import { proxyByHttp } from "./by-http.ts";
import { upstreamHeaders } from "./headers.ts";
import { targetOf } from "./target.ts";

/** Options of {@linkcode proxy}. */
export interface ProxyCallOptions {
  /** Headers to set for the upstream. `null` or `undefined` removes one. */
  headers?: Readonly<Record<string, string | null | undefined>>;
  /** Milliseconds to wait for the answer's head once the request is sent. Default: 60,000; 0 for ever. */
  timeout?: number;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Passes a request to another server and gives its answer, streamed both ways and byte for byte.
 * The request's query goes along unless `url` has one. Rejects with a 502 `HttpError` if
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
  const headers = upstreamHeaders(request, options.headers);
  if (!request.body) delete headers["content-length"];
  if (IS_WORKERD) {
    const { proxyByFetch } = await import("./by-fetch.ts");
    return await proxyByFetch(request, target, { headers, timeout });
  }
  return await proxyByHttp(request, target, { headers, timeout });
}
