/**
 * A back office made from your models: lists, forms, permissions, history and CSV.
 *
 * @module
 */

export { adminModel } from "./admin-model.ts";
export { admin } from "./admin.ts";
export type {
  AdminAction,
  AdminColumn,
  AdminContext,
  AdminMarkup,
  AdminModel,
  AdminModelOptions,
  AdminOptions,
  AdminPage,
  AdminSite,
  AdminUser,
  AdminWrite,
} from "./types.ts";
