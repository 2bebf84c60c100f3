/** What lets a router run a middleware faster. See "Marks" in the architecture. */
interface Marks {
  readonly lightRequest: boolean;
  readonly syncNext?: boolean;
}

/** They are not enumerable, or a wrapper that copies `meta` with `Object.assign` would claim them. */
export function marked<Target extends object>(
  target: Target,
  { lightRequest, syncNext }: Marks,
): Target {
  return Object.defineProperties(target, {
    lightRequest: { value: lightRequest },
    syncNext: { value: syncNext },
  });
}
