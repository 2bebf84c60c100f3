import { SecurityError } from "../error.ts";
import { appendVary, editHeaders, isToken } from "../http/headers.ts";
import { selfContained } from "../fast-path.ts";
import { type InfoSlice, refuse, type SecurityMiddleware } from "../http/middleware.ts";
import { checkOptionNames } from "../options.ts";
import { matchesStrangers, originMatcher, type OriginPattern } from "./origins.ts";

/** Options of {@linkcode cors}. */
export interface CorsOptions {
  /** The origins that may read responses: a list, a test, or `*`. Default: `*`. */
  readonly allowOrigins?: "*" | readonly OriginPattern[] | ((origin: string) => boolean);
  /** Default: GET, POST, PUT, PATCH, DELETE, HEAD, OPTIONS and TRACE. */
  readonly allowMethods?: readonly string[];
  /** Request headers beside `Accept`, `Content-Type` and the language ones. Default: all. */
  readonly allowHeaders?: readonly string[];
  /** Response headers that scripts may read. Default: none beside the standard ones. */
  readonly exposeHeaders?: readonly string[];
  /** Lets calls carry cookies. It needs `allowOrigins`. Default: false. */
  readonly allowCredentials?: boolean;
  /** Seconds for which a browser may keep the answer to a preflight. Default: 600. */
  readonly maxAge?: number;
}

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE"];
const ALWAYS_ALLOWED = ["accept", "accept-language", "content-language", "content-type"];

function fail(reason: string): never {
  throw new TypeError(`Cannot set up cors: ${reason}`);
}

function tokens(list: readonly string[], option: string): readonly string[] {
  if (!Array.isArray(list) || !list.every(isToken)) fail(`${option} is not a list of names`);
  return list;
}

/** Undefined stands for every origin. */
function originTest(allowed: CorsOptions["allowOrigins"] = "*") {
  // Compared with true, since the promise of an async function would let everyone in.
  if (typeof allowed === "function") return (origin: string) => allowed(origin) === true;
  return allowed === "*" || allowed.includes("*") ? undefined : originMatcher(allowed, "cors");
}

/** Lets pages of other origins read responses, and answers their preflight requests. */
export function cors(options: CorsOptions = {}): SecurityMiddleware {
  checkOptionNames(
    options,
    "cors",
    "allowOrigins allowMethods allowHeaders exposeHeaders allowCredentials maxAge",
  );
  const { allowCredentials = false, maxAge = 600 } = options;
  const isAllowed = originTest(options.allowOrigins);
  const methods = tokens(options.allowMethods ?? METHODS, "allowMethods").map((each) =>
    each.toUpperCase()
  );
  const headerNames = new Set(
    [...ALWAYS_ALLOWED, ...tokens(options.allowHeaders ?? ["*"], "allowHeaders")]
      .map((each) => each.toLowerCase()),
  );
  const exposed = tokens(options.exposeHeaders ?? [], "exposeHeaders");
  const exposeHeader = exposed.join(", ");
  if (!Number.isSafeInteger(maxAge) || maxAge < 0) fail(`maxAge is ${maxAge}, not whole seconds`);
  if (typeof allowCredentials !== "boolean") fail("allowCredentials is not a boolean");
  if (allowCredentials && (!isAllowed || admitsStrangers(isAllowed))) {
    fail(
      "allowCredentials with any origin would let every site act as your users. List them in allowOrigins",
    );
  }
  if (allowCredentials && exposed.includes("*")) {
    fail('browsers ignore "*" in exposeHeaders together with allowCredentials');
  }

  function grant(headers: Headers, origin: string): void {
    headers.set("access-control-allow-origin", isAllowed ? origin : "*");
    if (allowCredentials) headers.set("access-control-allow-credentials", "true");
  }

  function preflight(request: Request, origin: string, info: InfoSlice | undefined): Response {
    const method = request.headers.get("access-control-request-method")!;
    const asked = (request.headers.get("access-control-request-headers") ?? "")
      .split(",").map((each) => each.trim().toLowerCase()).filter(Boolean);
    const header = asked.find((name) => !headerNames.has("*") && !headerNames.has(name));
    const refused = isAllowed && !isAllowed(origin)
      ? `origin ${origin}`
      : !methods.includes(method) && !methods.includes("*")
      ? `method ${method}`
      : header && `header ${header}`;
    const vary = "Origin, Access-Control-Request-Method, Access-Control-Request-Headers";
    if (refused) {
      const message = `Cannot allow cross-origin request: ${refused} is not allowed`;
      return refuse(new SecurityError(403, message, { headers: { vary } }), info);
    }
    const headers = new Headers({
      vary,
      "access-control-allow-methods": methods.includes("*") ? method : methods.join(", "),
      "access-control-max-age": String(maxAge),
    });
    if (asked.length > 0) headers.set("access-control-allow-headers", asked.join(", "));
    grant(headers, origin);
    return new Response(null, { status: 204, headers });
  }

  const middleware: SecurityMiddleware = async (request, next, info?: InfoSlice) => {
    const origin = request.headers.get("origin");
    if (
      origin && request.method === "OPTIONS" && request.headers.has("access-control-request-method")
    ) {
      return preflight(request, origin, info);
    }
    const isGranted = origin && (!isAllowed || isAllowed(origin));
    return editHeaders(await next(), info, (headers) => {
      // Without an origin too, or a cache would serve this answer to a cross-origin call.
      appendVary(headers, "Origin");
      if (!isGranted) return;
      grant(headers, origin);
      if (exposeHeader) headers.append("access-control-expose-headers", exposeHeader);
    });
  };
  return selfContained(middleware);
}

/** A user's test may throw on an origin that is not a URL, which lets nobody in. */
function admitsStrangers(isAllowed: (origin: string) => boolean): boolean {
  return matchesStrangers((origin) => {
    try {
      return isAllowed(origin);
    } catch {
      return false;
    }
  });
}
