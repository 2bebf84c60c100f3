import type { AdminContext, AdminModelOptions } from "@crax/admin";
import { permissionsOf, type UserPermissions } from "../permissions/permissions-of.ts";
import type { UserRow } from "../users/user.ts";

/** The options of any model, as a Crax application's admin has them. */
export type Options<Row = Record<string, unknown>> = AdminModelOptions<
  Row,
  UserRow,
  string,
  string,
  string
>;

const readings = new WeakMap<UserRow, Promise<UserPermissions>>();

/** What the member of staff may do. Each request has a user of its own, and so one reading. */
export function rightsOf({ user }: Pick<AdminContext<UserRow>, "user">): Promise<UserPermissions> {
  if (!readings.has(user)) readings.set(user, permissionsOf(user));
  return readings.get(user)!;
}

/** Lays a project's options over Crax's. Hooks and secrets add up, so no refinement lifts a guard. */
export function combine<Row>(base: Options<Row>, own: Options<Row>): Options<Row> {
  const combined = { ...base, ...own };
  for (const key of ["readOnly", "secret"] as const) {
    if (base[key]) Object.assign(combined, { [key]: [...base[key], ...own[key] ?? []] });
  }
  for (const key of ["actions", "inputs", "extra", "sets"] as const) {
    if (base[key]) Object.assign(combined, { [key]: { ...base[key], ...own[key] } });
  }
  if (own.reveal) combined.reveal = own.reveal.filter((name) => !base.secret?.includes(name));
  if (base.rows && own.rows) {
    combined.rows = async (query, context) => base.rows!(await own.rows!(query, context), context);
  }
  if (base.guard && own.guard) {
    combined.guard = async (write) => await base.guard!(write) || await own.guard!(write);
  }
  if (base.beforeSave && own.beforeSave) {
    combined.beforeSave = async (write) =>
      Object.assign({}, await base.beforeSave!(write), await own.beforeSave!(write));
  }
  if (base.afterSave && own.afterSave) {
    combined.afterSave = async (saved, write) => {
      await base.afterSave!(saved, write);
      await own.afterSave!(saved, write);
    };
  }
  return combined;
}
