import { type BodyLimits, mergeLimits } from "../bodies/limits.ts";
import type { Eventually } from "../eventually.ts";
import { afterSend } from "./after-send.ts";
import type { Failure, Scope } from "./scope.ts";

/** An endpoint or a middleware while it runs: it answers for the cleanups added meanwhile. */
export class Layer {
  /** Whether the response's body is already whole in memory. */
  isComplete = false;
  readonly scope: Scope;
  readonly #request: Request;
  readonly #start: number;
  readonly #outerLimits: BodyLimits | undefined;

  constructor(request: Request, scope: Scope, limits: BodyLimits | undefined) {
    this.scope = scope;
    this.#request = request;
    this.#start = scope.owners++ === 0 ? 0 : scope.cleanups.length;
    this.#outerLimits = scope.limits;
    scope.limits = mergeLimits(scope.limits, limits);
  }

  /** Ends with a response. With `failure`, it is one that tells of an error further in. */
  succeed(response: Response, failure?: Failure): Eventually<Response> {
    if (this.scope.cleanups.length > this.#start) return this.#cleanUp(response, failure);
    this.#leave();
    return response;
  }

  async fail(error: unknown): Promise<never> {
    this.scope.failure = await this.scope.unwind(this.#start, { failure: { error } });
    this.#leave();
    throw this.scope.failure!.error;
  }

  #leave(): boolean {
    this.scope.limits = this.#outerLimits;
    return --this.scope.owners === 0;
  }

  async #cleanUp(response: Response, known: Failure | undefined): Promise<Response> {
    const { scope } = this;
    const failure = await scope.unwind(this.#start, { failure: known, onlyEarly: true });
    const isOutermost = this.#leave();
    if (failure && failure !== known) {
      response.body?.cancel().catch(() => {});
      scope.failure = failure;
      throw failure.error;
    }
    if (!isOutermost || scope.cleanups.length === 0) return response;
    return afterSend(response, {
      request: this.#request,
      isComplete: this.isComplete,
      done: (failure) => scope.unwind(0, { failure }),
    });
  }
}
