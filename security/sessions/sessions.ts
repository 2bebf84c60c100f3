import { appendVary, editHeaders } from "../http/headers.ts";
import { selfContained } from "../fast-path.ts";
import {
  type InfoSlice,
  isHttps,
  refuse,
  type SecurityMiddleware,
  siteBasePath,
  stateOf,
} from "../http/middleware.ts";
import { checkOptionNames, checkPositiveIntegers } from "../options.ts";
import { SessionCookie, type SessionCookieOptions } from "./cookie.ts";
import { RequestSession } from "./request-session.ts";
import { Seal } from "./seal.ts";
import type { SessionStore } from "./store.ts";

/** Options of {@linkcode sessions}. */
export interface SessionOptions {
  /** At least 32 random characters. Of a list, the first seals new cookies and all open old ones. */
  readonly secret: string | readonly (string | undefined)[] | undefined;
  /** Keeps sessions on the server. Default: in the encrypted cookie itself. */
  readonly store?: SessionStore;
  /** Seconds from the last change until a session ends. Default: 14 days. */
  readonly maxAge?: number;
  /** The cookie's name and attributes. */
  readonly cookie?: SessionCookieOptions;
}

/** Sets `state.session`, and saves it with the response if it has changed. */
export function sessions(options: SessionOptions): SecurityMiddleware {
  const { secret, store, maxAge = 14 * 24 * 60 * 60 } = options ?? {};
  checkOptionNames(options ?? {}, "sessions", "secret store maxAge cookie");
  checkPositiveIntegers({ maxAge }, "sessions");
  const missing = store && (["get", "create", "update", "delete"] as const)
    .find((method) => typeof store[method] !== "function");
  if (missing) throw new TypeError(`Cannot set up sessions: the store has no ${missing} method`);
  const cookie = new SessionCookie(options?.cookie ?? {}, maxAge);
  const seal = new Seal(secret, `${store ? "id" : "record"}:${cookie.name}`);
  const settings = { cookie, seal, store, maxAge };

  const middleware: SecurityMiddleware = (request, next, info?: InfoSlice) => {
    const session = new RequestSession(settings, request.headers.get("cookie"));
    stateOf(info, "open the session").session = session;
    const https = isHttps(request);

    function fail(error: unknown, response?: Response): Response {
      // The answer will not be sent, so its producer must stop. A locked body has another owner.
      response?.body?.cancel().catch(() => {});
      return refuse(error, info);
    }

    function withCookie(response: Response, value: string | undefined): Response {
      if (value === undefined) {
        return session.isUsed ? editHeaders(response, info, varyByCookie) : response;
      }
      const header = cookie.header(value, { https, basePath: siteBasePath(info) });
      // Always on a copy: a cache further in may have kept the headers for other visitors.
      return editHeaders(response, undefined, (headers) => {
        varyByCookie(headers);
        keepFromSharedCaches(headers);
        headers.append("set-cookie", header);
      });
    }

    function close(response: Response): Response | Promise<Response> {
      try {
        if (!session.close()) return withCookie(response, undefined);
      } catch (error) {
        return fail(error, response);
      }
      return session.save().then((value) => withCookie(response, value))
        .catch((error) => fail(error, response));
    }

    let answer;
    try {
      answer = next();
    } catch (error) {
      return fail(error);
    }
    return "then" in answer ? answer.then(close, fail) : close(answer);
  };
  return selfContained(middleware);
}

function varyByCookie(headers: Headers): void {
  appendVary(headers, "Cookie");
}

/** A shared cache would hand the cookie to every visitor who has none. */
function keepFromSharedCaches(headers: Headers): void {
  const others = (headers.get("cache-control") ?? "").split(",").map((each) => each.trim())
    .filter((each) => each && !/^(?:public$|private$|s-maxage=)/i.test(each));
  headers.set("cache-control", ["private", ...others].join(", "));
}
