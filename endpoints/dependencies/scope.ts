import type { BodyLimits } from "../bodies/limits.ts";
import { holderOf } from "../light-request.ts";

/** What was thrown, in a box, since `undefined` can be thrown too. */
export interface Failure {
  readonly error: unknown;
}

export interface Cleanup {
  readonly beforeSend: boolean;
  run(failure: Failure | undefined): Promise<void>;
}

/** What endpoints, middleware and dependencies share during one request. */
export class Scope {
  /** How many endpoints and middleware are running that will see to the cleanup. */
  owners = 0;
  limits: BodyLimits | undefined;
  /** What an inner layer threw, which middleware only meets as a response. */
  failure: Failure | undefined;
  values: Map<object, Promise<unknown>> | undefined;
  readonly cleanups: Cleanup[] = [];

  defer(cleanup: Cleanup): void {
    this.cleanups.push(cleanup);
  }

  /**
   * Runs the cleanups from `start` on, last first. Each sees the latest failure, which is returned.
   * With `onlyEarly` the others stay, unless something fails.
   */
  async unwind(
    start: number,
    { failure, onlyEarly = false }: { failure?: Failure; onlyEarly?: boolean },
  ): Promise<Failure | undefined> {
    for (;;) {
      const index = this.cleanups.findLastIndex((cleanup) =>
        cleanup.beforeSend || !onlyEarly || failure
      );
      if (index < start) return failure;
      const cleanup = this.cleanups.splice(index, 1)[0]!;
      try {
        await cleanup.run(failure);
      } catch (error) {
        if (failure && error === failure.error) continue;
        if (!cleanup.beforeSend) console.error("Cannot clean up after request:", error);
        // An error that takes the place of a fault must not make that fault vanish.
        else if (failure && !isExpected(error) && !isExpected(failure.error)) {
          console.error("Cannot clean up after this error:", failure.error);
        }
        if (cleanup.beforeSend || !failure) failure = { error };
      }
    }
  }
}

function isExpected(error: unknown): boolean {
  return error instanceof Response || "toResponse" in Object(error);
}

// A property, since a WeakMap entry for every request is slow to collect.
const SCOPE = Symbol("scope");
type Scoped = Request & { [SCOPE]?: Scope };

/** Its constructor returns the given object, so a subclass puts its fields on that one. */
class Adopting {
  constructor(target: object) {
    return target;
  }
}

/** Keeps the scope in a private field of `info.state`, which no copy or log of the state shows. */
class ScopedState extends Adopting {
  #scope: Scope | undefined;

  static get(state: object): Scope | undefined {
    return #scope in state ? state.#scope : undefined;
  }

  static set(state: object, scope: Scope): void {
    (#scope in state ? state : new ScopedState(state)).#scope = scope;
  }
}

export function findScope(request: Request): Scope | undefined {
  return (holderOf(request) as Scoped)[SCOPE];
}

export function scopeOf(request: Request, state?: object): Scope {
  return (holderOf(request) as Scoped)[SCOPE] ??= (state && ScopedState.get(state)) ?? new Scope();
}

/** The scope, made findable for inner layers even if a middleware replaces the request. */
export function sharedScopeOf(request: Request, state: object): Scope {
  const scope = scopeOf(request, state);
  ScopedState.set(state, scope);
  return scope;
}
