import type { Middleware } from "@crax/routing";
import { type SessionOptions, sessions } from "@crax/security";
import { databaseSessionStore } from "../sessions/store.ts";
import { optionsOf, type Project } from "../settings/project.ts";

/** The session middleware, if any. The secret is asked for only if it is needed. */
export function sessionLayer(
  project: Project,
  secret: () => SessionOptions["secret"],
): Middleware | undefined {
  const { config, hasDatabaseSessions } = project;
  if (config.sessions === false) return undefined;
  if (typeof config.sessions === "function") return config.sessions;
  const { store, ...options } = optionsOf(config, "sessions");
  const ownStore = typeof store === "object" ? store : undefined;
  return sessions({
    ...options,
    secret: secret(),
    store: hasDatabaseSessions ? databaseSessionStore() : ownStore,
  });
}
