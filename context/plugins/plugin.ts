import { ContextConfigError, type ContextErrorResponse } from "../errors.ts";

/** Reads one value from each request into the context, and may add to the response. */
export interface ContextPlugin<Value = unknown> {
  /** The context key that gets the value. */
  readonly key: string;
  /** Gives the value, or throws a `MiddlewareValidationError` to refuse the request. */
  processRequest(request: Request): Value | Promise<Value>;
  /** Changes the response's headers. It gets the key's value as it is by then. */
  enrichResponse?(response: Response, value: Value): void | Promise<void>;
  /** The answer when this plugin refuses a request. */
  readonly errorResponse?: ContextErrorResponse;
}

/** The headers that the built-in plugins read, which are their context keys too. */
export const HeaderKeys = {
  apiKey: "X-API-Key",
  correlationId: "X-Correlation-ID",
  requestId: "X-Request-ID",
  date: "Date",
  forwardedFor: "X-Forwarded-For",
  userAgent: "User-Agent",
} as const;

/** The name in lower case, which `Headers` looks up fastest. */
export function headerName(key: string): string {
  if (typeof key === "string" && /^[\w!#$%&'*+.^`|~-]+$/.test(key)) return key.toLowerCase();
  throw new ContextConfigError(`Cannot make plugin: "${key}" is not a header name`);
}

/** The readers of this package's own plugins, which keep the request to themselves. */
export const builtIn: WeakSet<object> = new WeakSet();

export function builtInPlugin<Value>(plugin: ContextPlugin<Value>): ContextPlugin<Value> {
  builtIn.add(plugin.processRequest);
  return plugin;
}
