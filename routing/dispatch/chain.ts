import type { Handler, Info, Middleware } from "../contract.ts";
import { mergedMeta, type Scope } from "../scope.ts";
import { createRespond, type Respond } from "./conversion.ts";
import { createRecover, type ErrorPolicy, type Recover } from "./errors.ts";
import type { RequestInfo, RouteContext } from "./info.ts";
import { takesLightRequest } from "./light-request.ts";
import { mutable } from "./mutable.ts";

/** Never throws and never rejects. */
type Step = (request: Request, info: RequestInfo) => Response | Promise<Response>;

/** A handler with everything around it, ready to run. */
export interface Chain extends RouteContext {
  readonly run: Step;
  /** Whether no function in it needs a standard `Request`. */
  readonly isLight: boolean;
}

interface ChainOptions {
  readonly scopes: readonly Scope[];
  readonly policy: ErrorPolicy;
  readonly url: Info["url"];
  /** What the handler passes the request to, if that is the user's. */
  readonly target?: object;
}

export function createChain(
  handler: Handler,
  { scopes, policy, url, target }: ChainOptions,
): Chain {
  const respond = createRespond(scopes);
  // The matched route's error handlers also answer for a guard further out.
  const recover = createRecover(scopes, policy);
  const layers = scopes.flatMap((scope) => scope.middleware);
  const run = layers.reduceRight(
    (inner, middleware) => settled(around(middleware, inner), required(respond), recover),
    settled(handler, respond, recover),
  );
  const isLight = target !== undefined && [...layers, target].every(takesLightRequest);
  return { run, isLight, respond, url, meta: mergedMeta(scopes) };
}

function around(middleware: Middleware, inner: Step): (...args: Parameters<Step>) => unknown {
  return (request, info) =>
    middleware(request, (replacement = request) => {
      if (replacement !== request) info.follow(replacement);
      const result = inner(replacement, info);
      return result instanceof Promise ? result.then(mutable) : Promise.resolve(mutable(result));
    }, info);
}

/** A middleware that forgets to return must not turn every answer into a 204. */
function required(respond: Respond): Respond {
  return (value) => {
    if (value === undefined) throw new TypeError("Cannot answer: a middleware returned nothing");
    return respond(value);
  };
}

/** Turns what a function returns or throws into a response, with no promise unless it gives one. */
function settled(
  call: (...args: Parameters<Step>) => unknown,
  respond: Respond,
  recover: Recover,
): Step {
  return (request, info) => {
    try {
      const result = call(request, info);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") {
        return respond(result, undefined, info.connection);
      }
      return Promise.resolve(result).then((value) => {
        try {
          return respond(value, undefined, info.connection);
        } catch (error) {
          return recover(error, request, info);
        }
      }, (error) => recover(error, request, info));
    } catch (error) {
      return recover(error, request, info);
    }
  };
}
