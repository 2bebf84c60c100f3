import type { Permission } from "./permission.ts";
import type { RowRule } from "./row-rule.ts";

/** The `permissions` setting. */
export interface CraxPermissionsOptions {
  /** Permissions and row rules, beside those that `permissions.ts` files export. */
  readonly include?: readonly (Permission | RowRule)[];
}
