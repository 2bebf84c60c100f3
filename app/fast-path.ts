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
