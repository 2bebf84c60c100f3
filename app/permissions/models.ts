import { field, type Model, model } from "@crax/db";

/** A set of permissions that users share. */
export const Group: Model<{ id: number; name: string }, "id", "crax_group"> = model("Group", {
  name: field.string(150).unique(),
}, { tableName: "crax_group", orderBy: "name" });

export const GroupPermission = model("GroupPermission", {
  group_id: field.foreignKey(Group, { onDelete: "cascade" }).primaryKey(),
  permission: field.string(200).primaryKey(),
}, { tableName: "crax_group_permission" });

// A foreign key would put the project's user table in a migration that can never change. The time
// of joining does its other job: a new user who gets a deleted user's id inherits nothing.
const holder = () => ({
  user_id: field.string(255).primaryKey(),
  user_joined: field.datetime().primaryKey(),
});

export const Membership = model("Membership", {
  ...holder(),
  group_id: field.foreignKey(Group, { onDelete: "cascade" }).primaryKey(),
}, { tableName: "crax_user_group" });

export const UserPermission = model("UserPermission", {
  ...holder(),
  permission: field.string(200).primaryKey(),
}, { tableName: "crax_user_permission" });
