import type { RateLimitStore } from "../rate-limit/store.ts";
import type { SessionStore, StoredSession } from "../sessions/store.ts";
import { redisCommands, type RedisStoreClient, type RedisStoreOptions } from "./redis-commands.ts";

/** Keeps sessions in Redis, for all processes. The client stays yours to connect and close. */
export function redisSessionStore(
  client: RedisStoreClient,
  options: RedisStoreOptions = {},
): SessionStore {
  const send = redisCommands(client, { store: "session", options });
  const { prefix = "crax:session:" } = options;
  // A lifetime, not a moment, so that Redis's clock need not agree with ours.
  const write = (id: string, { record, expires }: StoredSession, condition: "NX" | "XX") =>
    send("SET", prefix + id, record, "PX", String(Math.max(1, expires - Date.now())), condition);
  return {
    get: async (id) => (await send("GET", prefix + id))?.toString(),
    create: (id, session) => write(id, session, "NX"),
    update: async (id, session) => await write(id, session, "XX") !== null,
    delete: async (id) => Number(await send("DEL", prefix + id)) > 0,
  };
}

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
  const { prefix = "crax:rate:" } = options;
  return {
    async hit(key, window) {
      const [count, left] = await send("EVAL", HIT, "1", prefix + key, String(window)) as unknown[];
      return { count: Number(count), resetIn: Number(left) };
    },
  };
}
