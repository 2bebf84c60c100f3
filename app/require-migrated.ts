import type { Databases } from "@crax/db";
import { CraxConfigError } from "./settings/error.ts";
import { optionsOf, type Project } from "./settings/project.ts";

/** Applies pending migrations if the settings or `apply` say so, and otherwise refuses them. */
export async function requireMigrated(
  databases: Databases,
  { config, apps, root, apply, log = console.log }: Project & {
    apply?: boolean;
    log?: (line: string) => void;
  },
): Promise<void> {
  const { applyMigrations, pendingMigrations } = await import("@crax/db/migrations");
  if (apply || optionsOf(config, "migrations").apply) {
    await applyMigrations(databases, { apps, root, log });
    return;
  }
  const pending = await pendingMigrations(databases, { apps, root });
  if (pending.length === 0) return;
  throw new CraxConfigError(
    `Cannot start: these migrations are not applied: ${pending.join(", ")}. ` +
      'Run `crax migrate`, or set "migrations: { apply: true }"',
  );
}
