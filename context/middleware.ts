import {
  ContextConfigError,
  type ContextErrorResponse,
  MiddlewareValidationError,
} from "./errors.ts";
import { builtIn, type ContextPlugin } from "./plugins/plugin.ts";
import { refusal } from "./refusal.ts";
import { type Frame, type InfoSlice, put, storage } from "./storage.ts";

/** A middleware of this package. Outside a router, `info` may be left out. */
export type ContextMiddleware = (
  request: Request,
  next: () => Response | Promise<Response>,
  info?: object,
) => Promise<Response>;

/** Options of {@linkcode contextMiddleware}. */
export interface ContextMiddlewareOptions {
  /** Each sets one key, in order, and may add to the response. */
  readonly plugins?: readonly ContextPlugin[];
  /** The first values: an object, copied shallowly for each request, or a function that gives one. */
  readonly initialData?:
    | Readonly<Record<string, unknown>>
    | ((request: Request) => object | Promise<object>);
  /** The answer when a plugin that has none of its own refuses a request. Default: a 400. */
  readonly defaultErrorResponse?: ContextErrorResponse;
}

/** Gives each request its own `context`, filled by the plugins. */
export function contextMiddleware(options: ContextMiddlewareOptions = {}): ContextMiddleware {
  const { initialData, defaultErrorResponse } = options;
  const plugins = checkedPlugins(options.plugins ?? []);
  const enrichers = plugins.filter((plugin) => plugin.enrichResponse);

  async function run(
    request: Request,
    next: () => Response | Promise<Response>,
    { data, inRouter }: { data: Frame["data"]; inRouter: boolean },
  ): Promise<Response> {
    let plugin: ContextPlugin | undefined;
    let response: Response | undefined;
    try {
      if (initialData) {
        const given = typeof initialData === "function" ? initialData(request) : initialData;
        const values = given instanceof Promise ? await given : given;
        for (const key of Object.keys(values)) put(data, key, values[key]);
      }
      for (plugin of plugins) {
        const value = plugin.processRequest(request);
        put(data, plugin.key, isThenable(value) ? await value : value);
      }
    } catch (error) {
      if (!(error instanceof MiddlewareValidationError)) throw error;
      const answer = error.errorResponse ?? plugin?.errorResponse ?? defaultErrorResponse;
      if (!answer && inRouter) throw error;
      response = answer ? await refusal(answer, { error, request }) : error.toResponse();
    }

    const isFromRouter = !response && inRouter;
    response ??= await next();
    if (enrichers.length === 0) return response;
    const editable = isFromRouter && response.status !== 101 ? response : editableForm(response);
    if (!editable) return response;
    for (const each of enrichers) {
      if (!Object.hasOwn(data, each.key)) continue;
      const pending = each.enrichResponse!(editable, data[each.key]);
      if (isThenable(pending)) await pending;
    }
    return editable;
  }

  const middleware: ContextMiddleware = (request, next, info?: InfoSlice) => {
    const outer = storage.getStore();
    const inRouter = typeof info?.respond === "function";
    const state = inRouter ? info.state : undefined;
    const data = outer && isSameRequest(outer, request, state) ? outer.data : {};
    return storage.run({ data, request, state }, run, request, next, { data, inRouter });
  };
  return Object.assign(middleware, {
    lightRequest: typeof initialData !== "function" &&
      plugins.every((plugin) => builtIn.has(plugin.processRequest)),
  });
}

/** A mounted router's middleware joins the outer context; a request made by a handler does not. */
function isSameRequest(outer: Frame, request: Request, state: object | undefined): boolean {
  return outer.request === request || (state !== undefined && state === outer.state);
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** The response or a copy whose headers can be set; undefined for an upgrade that allows neither. */
function editableForm(response: Response): Response | undefined {
  try {
    response.headers.delete("x-crax-probe");
    return response;
  } catch {
    return response.status < 200 ? undefined : new Response(response.body, response);
  }
}

function checkedPlugins(plugins: readonly ContextPlugin[]): ContextPlugin[] {
  const keys = new Set<string>();
  return plugins.map((plugin, index) => {
    const problem = typeof plugin === "function"
      ? "is a function: call it"
      : typeof plugin?.key !== "string" || typeof plugin.processRequest !== "function"
      ? "lacks a key or a processRequest method"
      : keys.has(plugin.key) && `repeats the key "${plugin.key}"`;
    if (problem) {
      throw new ContextConfigError(
        `Cannot make context middleware: plugin ${index + 1} ${problem}`,
      );
    }
    keys.add(plugin.key);
    return plugin;
  });
}
