import { ContextDoesNotExistError } from "./errors.ts";
import { put, storage } from "./storage.ts";

/** The keys that the built-in plugins set. */
export interface BuiltInContext {
  /** Set by `requestId()`. */
  "X-Request-ID": string;
  /** Set by `correlationId()`. */
  "X-Correlation-ID": string;
  /** Set by `apiKey()`. */
  "X-API-Key": string | null;
  /** Set by `userAgent()`. */
  "User-Agent": string | null;
  /** Set by `forwardedFor()`. */
  "X-Forwarded-For": string | null;
  /** Set by `dateHeader()`. */
  "Date": Date | null;
}

/** A map of the current request's values. All but `exists` and `typed` throw outside a request. */
export interface RequestContext<Keys = BuiltInContext & Record<string, unknown>> {
  /** Whether this code runs inside a context. */
  exists(): boolean;
  /** The value of a key, or undefined. */
  get<Key extends keyof Keys & string>(key: Key): Keys[Key] | undefined;
  /** Sets a value for the rest of the request, outer middleware included. */
  set<Key extends keyof Keys & string>(key: Key, value: Keys[Key]): this;
  /** Sets several values. */
  update(values: Partial<Keys>): this;
  /** Whether a key is set. */
  has(key: keyof Keys & string): boolean;
  /** Removes a key, and tells whether it was set. */
  delete(key: keyof Keys & string): boolean;
  /** Removes every key. */
  clear(): void;
  /** The number of keys. */
  readonly size: number;
  /** The keys. */
  keys(): IterableIterator<string>;
  /** The values. */
  values(): IterableIterator<unknown>;
  /** The keys with their values. */
  entries(): IterableIterator<[string, unknown]>;
  /** The same as `entries`. */
  [Symbol.iterator](): IterableIterator<[string, unknown]>;
  /** The values as a plain object. It is live: changing it changes the context. */
  readonly data: Partial<Keys>;
  /** A shallow copy of the values, which has no tie to the context. */
  copy(): Partial<Keys>;
  /** The same context, typed to hold the built-in keys and these, and no others. */
  typed<Own extends object>(): RequestContext<BuiltInContext & Own>;
}

function current(): Record<string, unknown> {
  const frame = storage.getStore();
  if (frame) return frame.data;
  throw new ContextDoesNotExistError(
    "Cannot use the context: this code runs inside neither contextMiddleware() nor runWithContext()",
  );
}

/** The values of the current request, from anywhere in the code that answers it. */
export const context: RequestContext = {
  exists: () => storage.getStore() !== undefined,
  get(key) {
    const data = current();
    return (Object.hasOwn(data, key) ? data[key] : undefined) as never;
  },
  set(key, value) {
    put(current(), key, value);
    return context;
  },
  update(values) {
    const data = current();
    for (const [key, value] of Object.entries(values)) put(data, key, value);
    return context;
  },
  has: (key) => Object.hasOwn(current(), key),
  delete: (key) => context.has(key) && delete current()[key],
  clear() {
    const data = current();
    for (const key of Object.keys(data)) delete data[key];
  },
  get size() {
    return Object.keys(current()).length;
  },
  keys: () => Object.keys(current()).values(),
  values: () => Object.values(current()).values(),
  entries: () => Object.entries(current()).values(),
  [Symbol.iterator]: () => context.entries(),
  get data() {
    return current();
  },
  copy: () => ({ ...current() }),
  typed: () => context as never,
};
