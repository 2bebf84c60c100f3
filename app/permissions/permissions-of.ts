import type { AnyModel } from "@crax/db";
import { nameOf, runningCatalog } from "./catalog.ts";
import { grantedTo, type PermissionUser } from "./grants.ts";
import type { Group } from "./models.ts";
import { checkAction, type ModelAction, modelKey, type PermissionLike } from "./permission.ts";
import type { RowsOf } from "./row-rule.ts";

/** What one user may do, as it was when it was read. */
export interface UserPermissions {
  /** The names of the user's permissions, sorted. */
  readonly names: readonly string[];
  /** Whether the user has a permission. An unknown name throws. */
  has(permission: PermissionLike): boolean;
  /** The rows that the model's rules leave to the user. It checks no permission. */
  rows<Of extends AnyModel>(model: Of, action?: ModelAction): RowsOf<Of>;
}

/** Reads a user's permissions: two queries, or none for a superuser or an anonymous visitor. */
export async function permissionsOf(
  given: PermissionUser | null | undefined,
): Promise<UserPermissions> {
  const catalog = runningCatalog();
  const user = given?.is_active === true ? given : null;
  const isSuperuser = user?.is_superuser === true;
  const granted = isSuperuser
    ? catalog.permissions
    : user
    ? await grantedTo(user)
    : new Set<string>();

  const has = (permission: PermissionLike) =>
    granted.has(nameOf(permission, catalog)) || isSuperuser;

  function rows(model: AnyModel, action: ModelAction = "view"): unknown {
    checkAction(action, `narrow the rows of ${model.name}`);
    // Any model's query will do for the type.
    let query: RowsOf<typeof Group> = (model as typeof Group).query;
    if (isSuperuser) return query;
    const rules = catalog.rules.filter((rule) => modelKey(rule.model) === modelKey(model));
    for (const asked of new Set(["view", action] as const)) {
      for (const { narrow } of rules) {
        const filter = narrow(user as never, { action: asked, has });
        if (filter === true) continue;
        if (filter !== false && (typeof filter !== "object" || !filter || "then" in filter)) {
          throw new TypeError(
            `Cannot narrow the rows of ${model.name}: its rule must give a filter, true or false at once`,
          );
        }
        query = filter ? query.where(filter) : query.whereAny([]);
      }
    }
    return query;
  }

  return { names: [...granted.keys()].sort(), has, rows: rows as UserPermissions["rows"] };
}

const byRequest = new WeakMap<object, { user: unknown; reading: Promise<UserPermissions> }>();

/** Those of `state.user`, read once for each request, and again if another user logs in. */
export function requestPermissions(state: { readonly user?: unknown }): Promise<UserPermissions> {
  const { user } = state;
  const known = byRequest.get(state);
  if (known && known.user === user) return known.reading;
  const reading = permissionsOf(user as PermissionUser | null);
  byRequest.set(state, { user, reading });
  return reading;
}
