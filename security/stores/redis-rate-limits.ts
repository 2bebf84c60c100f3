import type { RateLimitStore } from "../rate-limit/store.ts";
import {
  keyPrefixOf,
  redisCommands,
  type RedisStoreClient,
  type RedisStoreOptions,
} from "./redis-commands.ts";

// One script, so that no crash can leave a counter that never expires.
const HIT = `local count = redis.call("INCR", KEYS[1])
local left = redis.call("PTTL", KEYS[1])
if left < 0 then
  redis.call("PEXPIRE", KEYS[1], ARGV[1])
  left = tonumber(ARGV[1])
end
return { count, left }`;

/** Counts requests in Redis, for all processes. The client stays yours to connect and close. */
export function redisRateLimitStore(
  client: RedisStoreClient,
  options: RedisStoreOptions = {},
): RateLimitStore {
  const send = redisCommands(client, { store: "rate limit", options });
  const prefix = keyPrefixOf(client) + (options.prefix ?? "crax:rate:");
  return {
    async hit(key, window) {
      const [count, left] = await send("EVAL", HIT, "1", prefix + key, String(window)) as unknown[];
      return { count: Number(count), resetIn: Number(left) };
    },
  };
}
