import type { PackagedApp } from "@crax/db/migrations";
import initial from "./migrations/0001_initial.ts";
import { Group, GroupPermission, Membership, UserPermission } from "./models.ts";

export const permissionsApp: PackagedApp = {
  name: "crax_permissions",
  models: [Group, GroupPermission, Membership, UserPermission],
  migrations: { "0001_initial": initial },
};
