/** A factory that was not called gets the request. As a dependency it would let everyone in. */
export function checkCalled(first: unknown, owner: string): void {
  if (!(first instanceof Request)) return;
  throw new TypeError(`Cannot use ${owner} as it is: call it, as in ${owner}()`);
}

/** Stops start-up on a misspelt option, which would otherwise leave a protection off. */
export function checkOptionNames(options: object, owner: string, known: string): void {
  checkCalled(options, owner);
  const names = known.split(" ");
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(
    `Cannot set up ${owner}: "${unknown}" is not one of its options (${names.join(", ")})`,
  );
}

export function checkPositiveIntegers(values: Record<string, unknown>, owner: string): void {
  for (const [name, value] of Object.entries(values)) {
    if (Number.isSafeInteger(value) && (value as number) > 0) continue;
    throw new RangeError(`Cannot set up ${owner}: ${name} is ${value}, not a positive integer`);
  }
}
