import { SecurityError } from "../error.ts";
import { selfContained } from "../fast-path.ts";
import { type InfoSlice, refuse, type SecurityMiddleware } from "../http/middleware.ts";
import { checkOptionNames } from "../options.ts";
import { matchesStrangers, originMatcher, type OriginPattern } from "./origins.ts";

/** Options of {@linkcode csrf}. */
export interface CsrfOptions {
  /** Other origins whose pages may send unsafe requests. */
  readonly trustedOrigins?: readonly OriginPattern[];
  /** Skips the check where it returns true, as `meta.csrfExempt` does for a route. */
  readonly exempt?: (request: Request) => boolean;
}

/** Refuses requests that a browser sends from another origin, but for GET, HEAD and OPTIONS. */
export function csrf(options: CsrfOptions = {}): SecurityMiddleware {
  checkOptionNames(options, "csrf", "trustedOrigins exempt");
  const { trustedOrigins = [], exempt } = options;
  const isTrusted = originMatcher(trustedOrigins, "csrf");
  if (matchesStrangers(isTrusted)) {
    throw new TypeError("Cannot set up csrf: trustedOrigins would let in any site");
  }

  const middleware: SecurityMiddleware = (request, next, info?: InfoSlice) => {
    const { method } = request;
    if (method === "GET" || method === "HEAD" || method === "OPTIONS") return next();
    const site = request.headers.get("sec-fetch-site");
    if (site === "same-origin" || site === "none") return next();
    const origin = request.headers.get("origin");
    // Browsers send Sec-Fetch-Site only to HTTPS and loopback. With neither, this is no browser.
    if (site === null && (origin === null || isOwnOrigin(origin, request))) return next();
    if (origin !== null && isTrusted(origin)) return next();
    const meta = info?.meta;
    if (meta?.csrfExempt === true || meta?.byMethod?.[method]?.csrfExempt === true) return next();
    if (exempt?.(request) === true) return next();
    const reason = origin === null
      ? `Sec-Fetch-Site is ${site}`
      : `origin ${origin} is not trusted`;
    return refuse(new SecurityError(403, `Cannot accept cross-origin ${method}: ${reason}`), info);
  };
  return exempt ? middleware : selfContained(middleware);
}

/** A proxy may have ended TLS, so HTTPS counts on an HTTP site. The reverse never does. */
function isOwnOrigin(origin: string, request: Request): boolean {
  const own = new URL(request.url);
  return origin === own.origin || origin === `https://${own.host}`;
}
