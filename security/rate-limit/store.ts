import { checkPositiveIntegers } from "../options.ts";
import { ExpiringMap } from "../stores/expiring-map.ts";

/** The state of one key's window. */
export interface RateLimitCount {
  /** The requests in the window, this one included. */
  readonly count: number;
  /** Milliseconds until the window ends. */
  readonly resetIn: number;
}

/** Counts requests. */
export interface RateLimitStore {
  /** Adds one, atomically. A key with no running window starts one of `window` milliseconds. */
  hit(key: string, window: number): RateLimitCount | Promise<RateLimitCount>;
}

/** Counts in this process. Past `maxKeys` (100,000), the oldest windows are forgotten. */
export function memoryRateLimitStore(options: { maxKeys?: number } = {}): RateLimitStore {
  const { maxKeys = 100_000 } = options;
  checkPositiveIntegers({ maxKeys }, "memoryRateLimitStore");
  const windows = new ExpiringMap<{ count: number; expires: number }>(maxKeys);
  return {
    hit(key, window) {
      const now = Date.now();
      let running = windows.get(key, now);
      if (!running) windows.set(key, running = { count: 0, expires: now + window });
      return { count: ++running.count, resetIn: running.expires - now };
    },
  };
}
