import { type Answer, isThenable } from "./answer.ts";
import { copyResponse } from "./copy-response.ts";
import {
  ContextConfigError,
  type ContextErrorResponse,
  MiddlewareValidationError,
} from "./errors.ts";
import { selfContained, StateLink } from "./fast-path.ts";
import { builtIn, type ContextPlugin } from "./plugins/plugin.ts";
import { refusal } from "./refusal.ts";
import { type Frame, type InfoSlice, put, storage } from "./storage.ts";

/** A middleware of this package. Outside a router, `info` may be left out. */
export type ContextMiddleware = (
  request: Request,
  next: () => Response | Promise<Response>,
  info?: object,
) => Response | Promise<Response>;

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

/** One request on its way through the middleware. */
interface Passage {
  readonly request: Request;
  readonly next: () => Answer;
  readonly data: Frame["data"];
  readonly inRouter: boolean;
}

/** Gives each request its own `context`, filled by the plugins. */
export function contextMiddleware(options: ContextMiddlewareOptions = {}): ContextMiddleware {
  const { initialData, defaultErrorResponse } = options;
  const plugins = checkedPlugins(options.plugins ?? []);
  const enrichers = plugins.filter((plugin) => plugin.enrichResponse);

  function start(passage: Passage): Answer {
    const fill = (values: object) => {
      for (const [key, value] of Object.entries(values)) put(passage.data, key, value);
      return runPlugins(passage, 0);
    };
    let given: object;
    try {
      given = typeof initialData === "function" ? initialData(passage.request) : initialData!;
    } catch (error) {
      return refuse(error, passage);
    }
    if (!isThenable(given)) return fill(given);
    return Promise.resolve(given as PromiseLike<object>).then(
      fill,
      (error) => refuse(error, passage),
    );
  }

  /** Makes no promise unless a plugin or the handler does. */
  function runPlugins(passage: Passage, from = 0): Answer {
    const { request, next, data } = passage;
    for (let index = from; index < plugins.length; index++) {
      const plugin = plugins[index]!;
      try {
        const value = plugin.processRequest(request);
        if (isThenable(value)) return resumeAfter(value, passage, index);
        put(data, plugin.key, value);
      } catch (error) {
        return refuse(error, passage, plugin);
      }
    }
    const answer = next();
    if (enrichers.length === 0) return answer;
    if (!isThenable(answer)) return finish(answer, passage);
    return answer.then((response) => finish(response, passage));
  }

  function resumeAfter(pending: PromiseLike<unknown>, passage: Passage, index: number): Answer {
    const plugin = plugins[index]!;
    return Promise.resolve(pending).then((value) => {
      put(passage.data, plugin.key, value);
      return runPlugins(passage, index + 1);
    }, (error) => refuse(error, passage, plugin));
  }

  async function refuse(error: unknown, passage: Passage, plugin?: ContextPlugin) {
    if (!(error instanceof MiddlewareValidationError)) throw error;
    const { request, inRouter } = passage;
    const answer = error.errorResponse ?? plugin?.errorResponse ?? defaultErrorResponse;
    if (!answer && inRouter) throw error;
    const response = answer ? await refusal(answer, { error, request }) : error.toResponse();
    return finish(response, { ...passage, inRouter: false });
  }

  function finish(response: Response, { data, inRouter }: Passage): Answer {
    const editable = inRouter && response.status !== 101 ? response : editableForm(response);
    return editable ? enrich(editable, data, 0) : response;
  }

  function enrich(response: Response, data: Frame["data"], from: number): Answer {
    for (let index = from; index < enrichers.length; index++) {
      const plugin = enrichers[index]!;
      if (!Object.hasOwn(data, plugin.key)) continue;
      const pending = plugin.enrichResponse!(response, data[plugin.key]);
      if (!isThenable(pending)) continue;
      return Promise.resolve(pending).then(() => enrich(response, data, index + 1));
    }
    return response;
  }

  const run = initialData ? start : runPlugins;
  const middleware: ContextMiddleware = (request, next, info?: InfoSlice) => {
    const outer = storage.getStore();
    const inRouter = typeof info?.respond === "function";
    const state = inRouter ? info.state : undefined;
    const data = outer && isSameRequest(outer, request, state) ? outer.data : {};
    if (state) StateLink.set(state, data);
    return storage.run({ data, request }, run, { request, next, data, inRouter });
  };
  const callsUser = typeof initialData === "function" ||
    plugins.some((plugin) => !builtIn.has(plugin.processRequest));
  return callsUser ? middleware : selfContained(middleware);
}

/** A mounted router's middleware joins the outer context; a request made by a handler does not. */
function isSameRequest(outer: Frame, request: Request, state: object | undefined): boolean {
  return outer.request === request || (state !== undefined && StateLink.leadsTo(state, outer.data));
}

/** A copy, since the response may be locked or shared. An upgrade has none, and may be locked too. */
function editableForm(response: Response): Response | undefined {
  if (response.status >= 200) return copyResponse(response);
  try {
    response.headers.delete("x-crax-probe");
    return response;
  } catch {
    return undefined;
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
