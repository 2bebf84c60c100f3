import type { LooseModel, Resource } from "../catalog/resource.ts";
import type { CsvSettings } from "../csv-settings.ts";
import type { AdminContext, AdminPage } from "../types.ts";

/** The admin's options, with their defaults. */
export interface Site {
  readonly title: string;
  readonly timeZone: string;
  readonly bulkLimit: number;
  readonly csv: CsvSettings;
  readonly resources: ReadonlyMap<string, Resource>;
  readonly pages: readonly AdminPage[];
  readonly history: LooseModel | undefined;
}

/** One request by an active member of staff. */
export interface Visit extends AdminContext {
  readonly site: Site;
  readonly url: URL;
  readonly logoutUrl: string | undefined;
  /** A path inside the admin. */
  href(...segments: string[]): string;
}

/** What the user's hooks get. */
export function contextOf({ user, can, request }: Visit): AdminContext {
  return { user, can, request };
}

export function userName({ user }: Visit): string {
  return String(user.username ?? user.id);
}
