import { siteBasePath, type ViewInfo } from "../info.ts";
import { checkGuardNames } from "./guard-names.ts";
import { ViewRefusal } from "./refusal.ts";

interface Guards {
  loginRequired: boolean;
  staffOnly: boolean;
  superuserOnly: boolean;
  loginUrl: string | null | undefined;
}

type User = Partial<Record<"is_active" | "is_staff" | "is_superuser", unknown>>;

/** SQL drivers give 1 for true. Text such as "false" and methods must not pass. */
const isSet = (flag: unknown) => flag === true || flag === 1;

function activeUser({ state }: ViewInfo): User | undefined {
  const user = state.user as User | null | undefined;
  // A promise is a look-up that somebody forgot to await.
  if (typeof user !== "object" || user === null || "then" in user) return undefined;
  return user.is_active === undefined || isSet(user.is_active) ? user : undefined;
}

function redirectToLogin(request: Request, info: ViewInfo, loginUrl: string): Response {
  const { pathname, search } = new URL(request.url);
  // With two leading slashes, the way back would lead to another site.
  const next = (info.basePath + pathname).replace(/^\/+/, "/") + search;
  const onThisSite = /^\/(?!\/)/.test(loginUrl);
  const [target = "", fragment] = loginUrl.replace(/[^ -~]+/g, encodeURI).split("#");
  const location = (onThisSite ? siteBasePath(info) : "") + target +
    (target.includes("?") ? "&" : "?") + `next=${encodeURIComponent(next)}` +
    (fragment === undefined ? "" : `#${fragment}`);
  const status = request.method === "GET" || request.method === "HEAD" ? 302 : 303;
  return new Response(null, { status, headers: { location } });
}

/** Throws or gives a redirect unless the request's user may see the view. */
export function checkGuards(view: Guards, request: Request, info: ViewInfo): Response | undefined {
  if (!(view.loginRequired || view.staffOnly || view.superuserOnly)) return undefined;
  const user = activeUser(info);
  if (view.loginRequired && !user) {
    const { loginUrl = info.state.loginUrl } = view;
    if (typeof loginUrl === "string" && loginUrl) return redirectToLogin(request, info, loginUrl);
    throw new ViewRefusal(401);
  }
  if (view.staffOnly && !isSet(user?.is_staff)) throw new ViewRefusal(403);
  if (view.superuserOnly && !isSet(user?.is_superuser)) throw new ViewRefusal(403);
}

/** The classes whose instances have no misspelt guard. Fields are the same on each. */
const checked = new WeakSet<object>();

/** A guard written without `static` is a field that nothing reads, and would leave the view open. */
export function withoutGuardFields<View extends object>(view: View): View {
  if (!checked.has(view.constructor)) {
    checkGuardNames(view, view.constructor);
    checked.add(view.constructor);
  }
  const { loginRequired, staffOnly, superuserOnly } = view as Partial<Guards>;
  if (!(loginRequired || staffOnly || superuserOnly)) return view;
  const name = loginRequired ? "loginRequired" : staffOnly ? "staffOnly" : "superuserOnly";
  throw new TypeError(`Cannot use view ${view.constructor.name}: "${name}" must be static`);
}

/** The guards' part of the OpenAPI operation, if the view has any. */
export function describeGuards(view: Guards): { openapi: object } | undefined {
  const needsRight = view.staffOnly || view.superuserOnly;
  if (!view.loginRequired && !needsRight) return undefined;
  const responses = {
    ...view.loginRequired && { 401: { description: "Not logged in" } },
    ...needsRight && { 403: { description: "The user lacks the right" } },
  };
  return { openapi: { responses } };
}
