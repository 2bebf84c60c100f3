import { createHash } from "node:crypto";
import { SecurityError } from "../error.ts";
import { editHeaders } from "../http/headers.ts";
import { selfContained } from "../fast-path.ts";
import { type InfoSlice, refuse, type SecurityMiddleware } from "../http/middleware.ts";
import { checkOptionNames, checkPositiveIntegers } from "../options.ts";
import { clientKey } from "./client-key.ts";
import { memoryRateLimitStore, type RateLimitCount, type RateLimitStore } from "./store.ts";

/** What `key` and `skip` get beside the request. */
export interface RateLimitInfo<State = Record<string, unknown>> {
  /** The request's state. */
  readonly state: State;
  /** The client's address, where the server tells it. */
  readonly client?: { readonly host: string };
}

/** Options of {@linkcode rateLimit}. */
export interface RateLimitOptions<State = Record<string, unknown>> {
  /** The requests allowed in one window. */
  readonly limit: number;
  /** The window's length in milliseconds, from a client's first request. */
  readonly window: number;
  /** Default: a memory store of its own. */
  readonly store?: RateLimitStore;
  /** Keeps limits that share a store apart. Default: made of `limit` and `window`. */
  readonly name?: string;
  /** Whose requests count together. Default, and for null or undefined: the client's address. */
  readonly key?: (
    request: Request,
    info: RateLimitInfo<State>,
  ) =>
    | string
    | number
    | bigint
    | null
    | undefined
    | Promise<string | number | bigint | null | undefined>;
  /** Lets a request pass uncounted where it returns true. */
  readonly skip?: (request: Request, info: RateLimitInfo<State>) => boolean;
  /** Adds `RateLimit-Limit`, `RateLimit-Remaining` and `RateLimit-Reset`. Default: true. */
  readonly headers?: boolean;
}

/** Answers 429 with `Retry-After` to a client that sends more than `limit` requests in a window. */
export function rateLimit<State = Record<string, unknown>>(
  options: RateLimitOptions<State>,
): SecurityMiddleware {
  checkOptionNames(options, "rateLimit", "limit window store name key skip headers");
  const { limit, window, key, skip, headers: showsCount = true } = options;
  checkPositiveIntegers({ limit, window }, "rateLimit");
  const { store = memoryRateLimitStore(), name = `${limit}/${window}` } = options;

  const middleware: SecurityMiddleware = async (request, next, info?: InfoSlice) => {
    const given = (info ?? { state: {} }) as RateLimitInfo<State>;
    if (skip?.(request, given) === true) return next();
    let hit: RateLimitCount;
    try {
      const own = key && await key(request, given);
      const who = own == null ? clientKey(info?.client?.host) : digest(String(own));
      // A test client's counts end with it, or each test would spend the next one's allowance.
      const run = info?.connection?.testRun;
      hit = await store.hit(`${run ? `${run}:` : ""}${name}:${who}`, window);
    } catch (error) {
      return refuse(error, info);
    }
    const remaining = limit - hit.count;
    const seconds = String(Math.max(1, Math.ceil(hit.resetIn / 1000)));
    const counts = {
      "ratelimit-limit": String(limit),
      "ratelimit-remaining": String(Math.max(0, remaining)),
      "ratelimit-reset": seconds,
    };
    // Negated, so that a store that gives no number lets nobody in.
    if (!(remaining >= 0)) {
      const headers = { "retry-after": seconds, ...showsCount && counts };
      const message = `Too many requests: try again in ${seconds} s`;
      return refuse(new SecurityError(429, message, { headers }), info);
    }
    if (!showsCount) return next();
    return editHeaders(await next(), info, (headers) => {
      // Of nested limits, the client is told the one that it will meet first.
      if (Number(headers.get("ratelimit-remaining") ?? Infinity) <= remaining) return;
      for (const [header, value] of Object.entries(counts)) headers.set(header, value);
    });
  };
  const responses = { 429: { description: "Too many requests" } };
  if (!key && !skip) selfContained(middleware);
  return Object.assign(middleware, { meta: { openapi: { responses } } });
}

/** A key may be long, be a secret, or look like someone else's address. */
function digest(key: string): string {
  return createHash("sha256").update(key).digest("base64url");
}
