import { field, model } from "@crax/db";
import type { PackagedApp } from "@crax/db/migrations";
import initial from "./migrations/0001_initial.ts";

/** It has no foreign key, since an entry outlives both its row and its author. */
export const AdminHistory = model("AdminHistory", {
  at: field.datetime(),
  user_id: field.string(255),
  user_name: field.string(150),
  model: field.string(100),
  row_key: field.string(255),
  row_title: field.string(200),
  action: field.string(100),
  changes: field.json(),
}, { tableName: "crax_admin_history", indexes: [["model", "row_key"]] });

export const adminApp: PackagedApp = {
  name: "crax_admin",
  models: [AdminHistory],
  migrations: { "0001_initial": initial },
};
