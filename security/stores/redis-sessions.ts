import type { SessionStore, StoredSession } from "../sessions/store.ts";
import {
  keyPrefixOf,
  redisCommands,
  type RedisStoreClient,
  type RedisStoreOptions,
} from "./redis-commands.ts";

/** Options of `redisSessionStore`. */
export interface RedisSessionStoreOptions extends RedisStoreOptions {
  /** Also opens sessions that are stored without the client's `keyPrefix`, as Crax 0.1 left them. */
  readonly adoptUnprefixed?: boolean;
}

// One script, so that a logout between its steps cannot be undone.
const MOVE = `if redis.call("DEL", KEYS[1], KEYS[2]) == 0 then return false end
return redis.call("SET", KEYS[1], ARGV[1], "PX", ARGV[2])`;

// A lifetime, not a moment, so that Redis's clock need not agree with ours.
const lifetime = ({ expires }: StoredSession) => String(Math.max(1, expires - Date.now()));

/** Keeps sessions in Redis, for all processes. The client stays yours to connect and close. */
export function redisSessionStore(
  client: RedisStoreClient,
  options: RedisSessionStoreOptions = {},
): SessionStore {
  const send = redisCommands(client, { store: "session", options, more: "adoptUnprefixed" });
  const { prefix: unprefixed = "crax:session:", adoptUnprefixed, onError = console.error } =
    options;
  const prefix = keyPrefixOf(client) + unprefixed;
  const write = (id: string, session: StoredSession, condition: "NX" | "XX") =>
    send("SET", prefix + id, session.record, "PX", lifetime(session), condition);
  const store = {
    get: async (id) => (await send("GET", prefix + id))?.toString(),
    create: (id, session) => write(id, session, "NX"),
    update: async (id, session) => await write(id, session, "XX") !== null,
    delete: async (id) => Number(await send("DEL", prefix + id)) > 0,
  } satisfies SessionStore;
  if (prefix === unprefixed || adoptUnprefixed === false) return store;

  if (adoptUnprefixed) {
    const keys = (id: string) => [prefix + id, unprefixed + id];
    return {
      ...store,
      get: async (id) => (await send("MGET", ...keys(id)) as unknown[]).find(Boolean)?.toString(),
      update: async (id, session) =>
        await send("EVAL", MOVE, "2", ...keys(id), session.record, lifetime(session)) !== null,
      delete: async (id) => Number(await send("DEL", ...keys(id))) > 0,
    };
  }

  // Such a session may be another application's, so it stays shut, but not silently.
  let hasTold = false;
  async function tellIfUnprefixed(id: string): Promise<void> {
    const abortSignal = AbortSignal.timeout(1000);
    const found = await client.sendCommand(["EXISTS", unprefixed + id], { abortSignal });
    if (hasTold || Number(found) === 0) return;
    hasTold = true;
    onError(
      new Error(
        `Cannot open a session: it is stored under "${unprefixed}", without the client's ` +
          'keyPrefix. Set "adoptUnprefixed" to true to open such sessions, or to false to ignore them',
      ),
    );
  }
  return {
    ...store,
    async get(id) {
      const record = await store.get(id);
      // Redis may rightly forbid this client the keys outside its prefix.
      if (record === undefined && !hasTold) tellIfUnprefixed(id).catch(() => {});
      return record;
    },
  };
}
