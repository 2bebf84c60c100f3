import { checkPositiveIntegers } from "../options.ts";
import { ExpiringMap } from "../stores/expiring-map.ts";

/** A session as a store gets it. */
export interface StoredSession {
  /** Text to be kept as it is. */
  readonly record: string;
  /** When the store may forget it, in milliseconds since 1970. */
  readonly expires: number;
}

/** Keeps sessions on the server. Ids are 43 characters of Base64url, and case matters. */
export interface SessionStore {
  /** The record, if there is one. It may be an expired one. */
  get(id: string): string | null | undefined | PromiseLike<string | null | undefined>;
  /** Stores a session under a new id. */
  create(id: string, session: StoredSession): unknown;
  /** Replaces a session only if it exists, in one atomic step, and tells whether it did. */
  update(id: string, session: StoredSession): boolean | PromiseLike<boolean>;
  /** Removes a session, and tells whether it existed. */
  delete(id: string): boolean | PromiseLike<boolean>;
}

/** Keeps sessions in this process. Past `maxSessions` (100,000), those changed longest ago end. */
export function memorySessionStore(options: { maxSessions?: number } = {}): SessionStore {
  const { maxSessions = 100_000 } = options;
  checkPositiveIntegers({ maxSessions }, "memorySessionStore");
  const sessions = new ExpiringMap<StoredSession>(maxSessions);
  return {
    get: (id) => sessions.get(id)?.record,
    create: (id, session) => sessions.set(id, session),
    update(id, session) {
      if (!sessions.get(id)) return false;
      sessions.set(id, session);
      return true;
    },
    delete: (id) => sessions.delete(id),
  };
}
