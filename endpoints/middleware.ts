import { createFiller, createRun } from "./bind.ts";
import { createInput, throwIssues } from "./binding/binder.ts";
import type { BodyLimits } from "./bodies/limits.ts";
import { Layer } from "./dependencies/layer.ts";
import { type Failure, sharedScopeOf } from "./dependencies/scope.ts";
import { answerFor, type AnyHost, type EndpointHost, infoOf } from "./info.ts";
import { type BindingSpec, type BoundInput, checkSpec, type ExactSpec } from "./spec.ts";

/** A middleware made by `boundMiddleware()` or `requestScope()`. */
export interface BoundMiddleware<
  Params = unknown,
  State = unknown,
> {
  /** Runs around `next`, inside a router or alone. */
  (
    request: Request,
    next: (request?: Request) => Promise<Response>,
    info?: EndpointHost<Params, State>,
  ): Promise<Response>;
  /** What `openapi()` reads. */
  readonly meta: { readonly [key: string]: unknown };
}

type Next = (request?: Request) => Promise<Response>;

/**
 * Makes a middleware with validated parameters and dependencies, which the document lists for every
 * route inside it. Without a function it is a guard: it binds, and goes on.
 */
export function boundMiddleware<
  const Spec extends BindingSpec,
  Params = unknown,
  State = unknown,
>(
  spec: ExactSpec<Spec, BindingSpec>,
  handle: (
    input: BoundInput<Spec, Params, State>,
    next: (request?: Request) => Promise<Response>,
  ) => Response | Promise<Response> = (_, next) => next(),
): BoundMiddleware<Params, State> {
  checkSpec(spec, "make middleware");
  const fill = createFiller(spec);

  async function around(request: Request, next: Next, host: AnyHost): Promise<Response> {
    const info = infoOf(request, host);
    const scope = sharedScopeOf(request, info.state);
    const layer = new Layer(request, scope, spec.limits);
    let response: Response;
    let failure: Failure | undefined;
    try {
      const run = createRun(request, info, scope.limits);
      const input = createInput(run);
      await fill(run, input, scope);
      throwIssues(run);
      response = await handle(input as never, next);
      // The router has turned any error into a response by now, so the status must tell.
      if (response.status >= 400 && scope.cleanups.length > 0) {
        failure = scope.failure ??
          { error: new Error(`The request was answered with status ${response.status}`) };
      } else failure = scope.failure;
    } catch (error) {
      return await layer.fail(error);
    }
    return await layer.succeed(response, failure);
  }

  function middleware(request: Request, next: Next, host?: AnyHost): Promise<Response> {
    const response = around(request, next, host);
    return typeof host?.respond === "function" ? response : response.catch(answerFor);
  }

  return Object.assign(middleware, { meta: { binding: spec } });
}

/**
 * Makes a middleware that sets limits for the routes inside it, and cleans up after plain handlers
 * and views that call `bind()`, `bindForm()` or `readForm()`.
 */
export function requestScope(options: { limits?: BodyLimits } = {}): BoundMiddleware<
  unknown,
  unknown
> {
  return Object.assign(boundMiddleware(options), { lightRequest: !("deps" in options) });
}
