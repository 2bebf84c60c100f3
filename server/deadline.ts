/** Settles as `work` does, or with the result of `late` once the time is up. */
export async function within<T>(
  work: T | PromiseLike<T>,
  { milliseconds, late }: { milliseconds: number; late: () => T },
): Promise<T> {
  if (milliseconds === Infinity) return await work;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const expiry = new Promise((resolve) => timer = setTimeout(resolve, milliseconds)).then(late);
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
