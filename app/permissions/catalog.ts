import { nearestName } from "../nearest-name.ts";
import { isPermission, type Permission, type PermissionLike } from "./permission.ts";
import type { RowRule } from "./row-rule.ts";

/** The permissions and rules that a project declares. */
export interface Catalog {
  readonly permissions: ReadonlyMap<string, Permission>;
  readonly rules: readonly RowRule[];
}

/** Those of the running applications. As with databases, the latest counts. */
export const catalogs: Catalog[] = [];

export function runningCatalog(): Catalog {
  const catalog = catalogs.at(-1);
  if (catalog) return catalog;
  throw new TypeError(
    'Cannot use permissions: no Crax application with "permissions" on is running',
  );
}

/** A misspelt name throws, since a superuser would pass its check and never notice. */
export function nameOf(permission: PermissionLike, { permissions }: Catalog): string {
  if (isPermission(permission)) return permission.name;
  if (typeof permission !== "string") {
    throw new TypeError(`Cannot use a permission: got ${typeof permission}, which is none`);
  }
  if (permissions.has(permission)) return permission;
  const nearest = nearestName(permission, [...permissions.keys()]);
  const hint = nearest ? `Did you mean "${nearest}"?` : "Export it from an app's permissions.ts";
  throw new TypeError(
    `Cannot use permission ${JSON.stringify(permission)}: it is unknown. ${hint}`,
  );
}
