export type Eventually<Value> = Value | Promise<Value>;

/** Continues with a value at once, or when it is there, so synchronous work makes no promise. */
export function andThen<Value, Result>(
  value: Eventually<Value>,
  next: (value: Value) => Eventually<Result>,
): Eventually<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Turns a foreign thenable, such as a query builder, into a promise. */
export function adopt(value: unknown): Eventually<unknown> {
  const isThenable = typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
  return isThenable ? Promise.resolve(value) : value;
}
