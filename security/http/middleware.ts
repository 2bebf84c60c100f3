import { SecurityError } from "../error.ts";

/** What a function of this package adds to the OpenAPI document. */
export interface SecurityMeta {
  /** Its part of the operation. */
  readonly openapi?: {
    readonly security?: readonly Record<string, string[]>[];
    readonly responses?: Readonly<Record<string, { readonly description: string }>>;
  };
  /** The schemes that `openapi.security` names. */
  readonly securitySchemes?: Readonly<Record<string, Record<string, unknown>>>;
}

/** A middleware of this package. Outside a router, `info` may give `state` and `client`. */
export interface SecurityMiddleware {
  /** Answers a request, through `next` unless it refuses. */
  (
    request: Request,
    next: () => Response | Promise<Response>,
    info?: object,
  ): Response | Promise<Response>;
  /** Its part of the OpenAPI document, if it has one. */
  readonly meta?: SecurityMeta;
}

/** The part of the router's `Info` that this package reads. */
export interface InfoSlice {
  readonly state?: Record<PropertyKey, unknown>;
  readonly client?: { readonly host: string };
  readonly meta?: CsrfMeta & { readonly byMethod?: Record<string, CsrfMeta | undefined> };
  readonly basePath?: string;
  readonly connection?: { readonly basePath?: string; readonly testRun?: string };
  readonly respond?: unknown;
}

type CsrfMeta = { readonly csrfExempt?: unknown };

export function inRouter(info: InfoSlice | undefined): boolean {
  return typeof info?.respond === "function";
}

/** Throws for the router's error handlers. Outside a router, a refusal becomes the answer. */
export function refuse(error: unknown, info: InfoSlice | undefined): Response {
  if (error instanceof SecurityError && !inRouter(info)) return error.toResponse();
  throw error;
}

export function stateOf(info: InfoSlice | undefined, action: string): Record<PropertyKey, unknown> {
  const state = info?.state;
  if (typeof state === "object" && state !== null) return state;
  throw new TypeError(
    `Cannot ${action}: info.state is missing. Outside a router, pass { state: {} } as info`,
  );
}

/** The prefix that a proxy strips from every path of the site. */
export function siteBasePath(info: InfoSlice | undefined): string {
  return info?.connection?.basePath ?? "";
}

export function isHttps(request: Request): boolean {
  return request.url.startsWith("https:");
}
