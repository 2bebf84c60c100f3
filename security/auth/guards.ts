import { SecurityError } from "../error.ts";
import {
  type InfoSlice,
  refuse,
  type SecurityMiddleware,
  siteBasePath,
} from "../http/middleware.ts";
import { checkOptionNames } from "../options.ts";
import { isActiveUser, isFlagSet } from "./users.ts";

/** Options of the guards. */
export interface LoginGuardOptions {
  /** Where to send an anonymous visitor; null answers 401. Default: `state.loginUrl`. */
  readonly loginUrl?: string | null;
}

function toLogin(request: Request, info: InfoSlice | undefined, loginUrl: string): Response {
  const asked = new URL(request.url);
  const prefix = info?.basePath ?? siteBasePath(info);
  // Two leading slashes would name another site.
  const next = (prefix + asked.pathname).replace(/^\/+/, "/") + asked.search;
  const isLocal = /^\/(?!\/)/.test(loginUrl);
  const target = new URL(isLocal ? siteBasePath(info) + loginUrl : loginUrl, asked);
  target.search += `${target.search && "&"}next=${encodeURIComponent(next)}`;
  const location = isLocal ? target.pathname + target.search + target.hash : target.href;
  const status = request.method === "GET" || request.method === "HEAD" ? 302 : 303;
  return new Response(null, { status, headers: { location } });
}

function guard(
  options: LoginGuardOptions,
  right?: "is_staff" | "is_superuser",
): SecurityMiddleware {
  if (options instanceof Request) {
    throw new TypeError("Cannot use a guard as it is: call it, as in loginRequired()");
  }
  checkOptionNames(options, "guard", "loginUrl");
  const middleware: SecurityMiddleware = (request, next, info?: InfoSlice) => {
    const user = info?.state?.user;
    if (isActiveUser(user)) {
      if (!right || isFlagSet(user[right])) return next();
      return refuse(new SecurityError(403, "Forbidden"), info);
    }
    const { loginUrl = info?.state?.loginUrl } = options;
    if (typeof loginUrl === "string" && loginUrl) return toLogin(request, info, loginUrl);
    return refuse(new SecurityError(401, "Unauthorized"), info);
  };
  const responses = {
    401: { description: "Not logged in" },
    ...right && { 403: { description: "The user lacks the right" } },
  };
  return Object.assign(middleware, { meta: { openapi: { responses } } });
}

/** Lets in an active user. Anyone else gets a redirect to the login page, or 401. */
export function loginRequired(options: LoginGuardOptions = {}): SecurityMiddleware {
  return guard(options);
}

/** Like `loginRequired`, and answers 403 to a user without `is_staff`. */
export function staffOnly(options: LoginGuardOptions = {}): SecurityMiddleware {
  return guard(options, "is_staff");
}

/** Like `loginRequired`, and answers 403 to a user without `is_superuser`. */
export function superuserOnly(options: LoginGuardOptions = {}): SecurityMiddleware {
  return guard(options, "is_superuser");
}
