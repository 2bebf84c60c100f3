import { AsyncLocalStorage } from "node:async_hooks";
import { ContextDoesNotExistError } from "./errors.ts";
import { requestForUser } from "./fast-path.ts";

/** The part of the router's `Info` that this package reads. */
export interface InfoSlice {
  readonly state?: object;
  readonly client?: { readonly host: string };
  readonly respond?: unknown;
}

/** What one request, or one call of `runWithContext`, keeps. */
export interface Frame {
  readonly data: Record<string, unknown>;
  readonly request: Request | undefined;
}

export const storage: AsyncLocalStorage<Frame> = new AsyncLocalStorage();

/** Assigns, with `__proto__` as an ordinary key. */
export function put(data: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") data[key] = value;
  else {Object.defineProperty(data, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });}
}

/** Runs a function in a new context that starts as a copy of `data`: for jobs and tests. */
export function runWithContext<Result>(
  data: object,
  run: () => Result,
  options: { request?: Request } = {},
): Result {
  return storage.run({ data: { ...data }, request: options.request }, run);
}

/** The request being answered, as `contextMiddleware` received it. */
export function currentRequest(): Request {
  const request = storage.getStore()?.request;
  if (request) return requestForUser(request);
  throw new ContextDoesNotExistError(
    "Cannot get the current request: this code does not run inside contextMiddleware()",
  );
}
