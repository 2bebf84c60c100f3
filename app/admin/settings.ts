import type { AdminModel, AdminOptions, AdminPage } from "@crax/admin";
import type { AnyModel } from "@crax/db";

/** The `admin` setting. */
export interface CraxAdminOptions {
  /** Default: `/admin`. */
  readonly path?: string;
  /** The name at the top of the sidebar. Default: "Admin". */
  readonly title?: string;
  /** The zone in which times are shown and typed. Default: that of `templates`, or UTC. */
  readonly timeZone?: string;
  /** The most rows that one action or deletion may touch. Default: 10,000. */
  readonly bulkLimit?: number;
  /** The limits of imports, and the separator of exports. */
  readonly csv?: AdminOptions["csv"];
  /** Models and pages, beside those of the apps and their `admin.ts` files. */
  readonly include?: readonly (AnyModel | AdminModel | AdminPage<never>)[];
  /** Models to leave out. */
  readonly exclude?: readonly AnyModel[];
}
