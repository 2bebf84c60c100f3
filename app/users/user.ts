import { type AnyModel, field, type Model, model } from "@crax/db";

/** A row of {@linkcode User}. */
export interface UserRow {
  /** The key. */
  id: number;
  /** Unique, up to 150 characters. */
  username: string;
  /** The hash, or null for a user who cannot log in with a password. */
  password: string | null;
  /** Empty by default. */
  first_name: string;
  /** Empty by default. */
  last_name: string;
  /** Unique where it is given. */
  email: string | null;
  /** A user who is not active cannot log in, and their sessions end. */
  is_active: boolean;
  /** Read by `staffOnly`. */
  is_staff: boolean;
  /** Read by `superuserOnly`. */
  is_superuser: boolean;
  /** When the row was made. */
  date_joined: Date;
  /** When the user last logged in to a session. */
  last_login: Date | null;
}

/** {@linkcode User}, or a model that extends it. */
export interface UserModel extends AnyModel {
  /** For the type checker only. */
  readonly "~types": {
    row: Omit<UserRow, "id"> & { id: string | number | bigint };
    defaults: PropertyKey;
    key: PropertyKey;
  };
}

/** The built-in user. Use it as it is, or extend it and name your model in `auth.users`. */
export const User: Model<
  UserRow,
  "id" | "first_name" | "last_name" | "is_active" | "is_staff" | "is_superuser" | "date_joined",
  "crax_user"
> = model("User", {
  username: field.string(150).unique(),
  password: field.string(255).nullable(),
  first_name: field.string(150).default(""),
  last_name: field.string(150).default(""),
  email: field.string(254).nullable().unique(),
  is_active: field.boolean().default(true),
  is_staff: field.boolean().default(false),
  is_superuser: field.boolean().default(false),
  date_joined: field.datetime().defaultNow(),
  last_login: field.datetime().nullable(),
}, { tableName: "crax_user" });

/** The queries of any user model, seen through the fields that all of them have. */
export function userQuery(users: UserModel): typeof User.query {
  return (users as typeof User).query;
}
