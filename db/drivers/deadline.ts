import { DatabaseError } from "../errors.ts";

/** Waits for `work`, and gives up with `problem` after `timeout` milliseconds. */
export function within<T>(
  work: PromiseLike<T>,
  { timeout, problem }: { timeout: number; problem: string },
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new DatabaseError(`${problem} after ${timeout} ms`, { code: "BUSY" })),
      timeout,
    );
    Promise.resolve(work).then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
