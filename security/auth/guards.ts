import { SecurityError } from "../error.ts";
import { selfContained } from "../fast-path.ts";
import {
  type InfoSlice,
  refuse,
  type SecurityMiddleware,
  siteBasePath,
} from "../http/middleware.ts";
import { checkCalled, checkOptionNames } from "../options.ts";
import { isActiveUser, isFlagSet } from "./users.ts";

/** Options of {@linkcode loginRequired}. */
export interface LoginRequiredOptions {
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

/** Lets in an active user. Anyone else gets a redirect to the login page, or 401. */
export function loginRequired(options: LoginRequiredOptions = {}): SecurityMiddleware {
  checkOptionNames(options, "loginRequired", "loginUrl");
  const middleware: SecurityMiddleware = (request, next, info?: InfoSlice) => {
    if (isActiveUser(info?.state?.user)) return next();
    const { loginUrl = info?.state?.loginUrl } = options;
    if (typeof loginUrl === "string" && loginUrl) return toLogin(request, info, loginUrl);
    return refuse(new SecurityError(401, "Unauthorized"), info);
  };
  const responses = { 401: { description: "Not logged in" } };
  selfContained(middleware);
  return Object.assign(middleware, { meta: { openapi: { responses } } });
}

function requireFlag(flag: "is_staff" | "is_superuser"): SecurityMiddleware {
  const middleware: SecurityMiddleware = (_request, next, info?: InfoSlice) => {
    const user = info?.state?.user;
    if (isActiveUser(user) && isFlagSet(user[flag])) return next();
    return refuse(new SecurityError(403, "Forbidden"), info);
  };
  const responses = { 403: { description: "The user lacks the right" } };
  return Object.assign(middleware, { meta: { openapi: { responses } } });
}

/** Answers 403 to all but an active user with `is_staff`. */
export function staffOnly(): SecurityMiddleware {
  checkCalled(arguments[0], "staffOnly");
  return requireFlag("is_staff");
}

/** Answers 403 to all but an active user with `is_superuser`. */
export function superuserOnly(): SecurityMiddleware {
  checkCalled(arguments[0], "superuserOnly");
  return requireFlag("is_superuser");
}
