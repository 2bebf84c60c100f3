import { convertValue } from "./convert-value.ts";

/** The query string: the reading half of `URLSearchParams`. */
export type ViewQuery = Omit<URLSearchParams, "append" | "delete" | "set" | "sort">;

/** What a view gets beside the request: the router's `info`, or a stand-in outside a router. */
export interface ViewInfo<Params = Record<string, unknown>, State = Record<string, unknown>> {
  /** Path parameters, decoded and converted. */
  readonly params: Params;
  /** The query string. */
  readonly query: ViewQuery;
  /** One object for the whole request. */
  readonly state: State;
  /** The client's address, where the server tells it. */
  readonly client: { readonly host: string; readonly port: number } | undefined;
  /** The matched route's `meta`. */
  readonly meta: { readonly [key: string]: unknown };
  /** What a proxy and mounts cut from the front of the path. */
  readonly basePath: string;
  /** The second argument that the server gave to the outermost `fetch`. */
  readonly connection: object | undefined;
  /** Builds the path of a named route. */
  readonly url: (name: string, params?: object, query?: object) => string;
  /** Converts a value to a response. */
  readonly respond: (value: unknown, init?: ResponseInit) => Response;
}

function hasRespond(info: unknown): info is ViewInfo {
  return typeof (info as Partial<ViewInfo> | undefined)?.respond === "function";
}

const standIns = new WeakSet<object>();

/** Whether a router, and so its error handlers, stands behind this `info`. */
export function hasRouter(info: unknown): boolean {
  return hasRespond(info) && !standIns.has(info);
}

function missingRouter(name: string): never {
  throw new Error(`Cannot build URL ${JSON.stringify(name)}: this request has no router`);
}

/** The router's `info` as it is, or a full one made from whatever another host passed. */
export function completeInfo(request: Request, info: unknown): ViewInfo {
  if (hasRespond(info)) return info;
  const given = (info ?? {}) as Partial<ViewInfo>;
  let query: ViewQuery | undefined;
  const standIn: ViewInfo = {
    params: given.params ?? {},
    get query() {
      return query ??= new URL(request.url).searchParams;
    },
    state: given.state ?? {},
    client: given.client,
    meta: given.meta ?? {},
    basePath: given.basePath ?? "",
    connection: given.connection ?? (info as object | undefined),
    // Bun passes its server, whose `url` is not a function.
    url: typeof given.url === "function" ? given.url : missingRouter,
    respond: convertValue,
  };
  standIns.add(standIn);
  return standIn;
}

/** The prefix that a proxy strips, without the prefixes of mounts. */
export function siteBasePath(info: ViewInfo): string {
  return (info.connection as { basePath?: string } | undefined)?.basePath ?? "";
}
