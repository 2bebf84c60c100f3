// All that this package knows of the short cuts between Crax's router and server.
// See "The fast path" in the architecture. No result depends on them.

/**
 * Declares that a middleware gives its request to no code but Crax's, keeps no response, and takes
 * a `next()` that may answer at once. One that does not declare it is only a little slower.
 */
export function selfContained<Target extends object>(target: Target): Target {
  // Not enumerable, or a wrapper that copies `meta` with `Object.assign` would claim the same.
  return Object.defineProperties(target, {
    lightRequest: { value: true },
    syncNext: { value: true },
  });
}

/** The request as users' code must get it. A self-contained middleware may hold a stand-in. */
export function requestForUser(request: Request & { toStandard?(): Request }): Request {
  return request.toStandard?.() ?? request;
}

/** Its constructor returns the given object, so a subclass puts its fields on that one. */
class Adopting {
  constructor(target: object) {
    return target;
  }
}

/**
 * Notes in a private field of `info.state` which context belongs to it, at less cost than a
 * `WeakMap`. The link does not run the other way, since Deno's collector copies all that a context
 * refers to, even once it is dead.
 */
export class StateLink extends Adopting {
  #data: object | undefined;

  static leadsTo(state: object, data: object): boolean {
    return #data in state && state.#data === data;
  }

  static set(state: object, data: object): void {
    (#data in state ? state : new StateLink(state)).#data = data;
  }
}
