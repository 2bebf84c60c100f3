import type { Broadcast } from "./broadcast.ts";
import { Hub } from "./hub.ts";

/** A broadcast within this process. Messages pass through JSON, just as they do over Redis. */
export function memoryBroadcast<T = string>(): Broadcast<T> {
  const listeners = new Map<string, (message: unknown) => void>();
  return new Hub<T>({
    send: (channel, json) => listeners.get(channel)?.(JSON.parse(json)),
    listen(channel, deliver) {
      listeners.set(channel, deliver);
      return { stop: () => listeners.delete(channel) };
    },
  });
}
