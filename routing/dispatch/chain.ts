import type { Handler, Info, Middleware, Next } from "../contract.ts";
import { mergedMeta, type Scope } from "../scope.ts";
import { createRespond } from "./conversion.ts";
import { createRecover, type ErrorPolicy, type Recover } from "./errors.ts";
import type { RequestInfo, RouteContext } from "./info.ts";
import { takesLightRequest } from "./light-request.ts";
import { mutable } from "./mutable.ts";

/** Never throws and never rejects. */
type Step = (request: Request, info: RequestInfo) => Response | Promise<Response>;

type Convert = (value: unknown, info: RequestInfo) => Response;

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
  const recover = createRecover(scopes, { policy, respond });
  const layers = scopes.flatMap((scope) => scope.middleware);
  const convert: Convert = (value, info) => respond(value, undefined, info.connection);
  const run = layers.length === 0 ? settled(handler, convert, recover) : layered(layers, {
    handler,
    convert: (value, info) => mutable(convert(value, info)),
    recover: (...args) => recover(...args).then(mutable),
  });
  const isLight = target !== undefined && [...layers, target].every(takesLightRequest);
  return { run, isLight, respond, url, meta: mergedMeta(scopes) };
}

/** Each step gives a response whose headers can be changed, ready for the `next()` around it. */
function layered(
  layers: readonly Middleware[],
  { handler, convert, recover }: { handler: Handler; convert: Convert; recover: Recover },
): Step {
  const required: Convert = (value, info) => {
    // A middleware that forgets to return must not turn every answer into a 204.
    if (value === undefined) throw new TypeError("Cannot answer: a middleware returned nothing");
    return convert(value, info);
  };
  const settle = createSettle(required, recover);

  return layers.reduceRight<Step>((inner, middleware) => {
    const { syncNext } = middleware as { syncNext?: boolean };
    return (request, info) => {
      let given: ReturnType<Step> | undefined;
      const next = (replacement = request) => {
        if (replacement !== request) info.follow(replacement);
        const answer = inner(replacement, info);
        return given = syncNext ? answer : Promise.resolve(answer);
      };
      try {
        const result = middleware(request, next as Next, info);
        // What `next()` gave is settled already, so passing it on costs no further promise.
        return given && result === given ? given : settle(result, request, info);
      } catch (error) {
        return recover(error, request, info);
      }
    };
  }, settled(handler, convert, recover));
}

function settled(handler: Handler, convert: Convert, recover: Recover): Step {
  const settle = createSettle(convert, recover);
  return (request, info) => {
    try {
      return settle(handler(request, info), request, info);
    } catch (error) {
      return recover(error, request, info);
    }
  };
}

/** Turns a result into a response, with no promise unless the result is one. May throw at once. */
function createSettle(convert: Convert, recover: Recover) {
  const later = (result: unknown, request: Request, info: RequestInfo) =>
    Promise.resolve(result).then((value) => {
      try {
        return convert(value, info);
      } catch (error) {
        return recover(error, request, info);
      }
    }, (error) => recover(error, request, info));

  return (result: unknown, request: Request, info: RequestInfo): ReturnType<Step> =>
    typeof (result as PromiseLike<unknown> | undefined)?.then === "function"
      ? later(result, request, info)
      : convert(result, info);
}
