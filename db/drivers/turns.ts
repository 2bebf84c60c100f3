/** Starts each piece of work when the one before it has succeeded or failed. */
export function takingTurns(): <T>(work: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => last = last.then(work, work);
}
