import type { InsertOf, RowOf } from "@crax/db";
import { hashPassword, type PasswordOptions } from "@crax/security";
import { type User, type UserModel, userQuery } from "./user.ts";

/** For the passwords that are typed into `createsuperuser` and the admin. */
export const MIN_PASSWORD_LENGTH = 8;

/** Inserts a user, with the password hashed and the email address in lower case. */
export async function createUser<Users extends UserModel>(
  users: Users,
  values: InsertOf<Users>,
  options: PasswordOptions = {},
): Promise<RowOf<Users>> {
  const given = values as unknown as InsertOf<typeof User>;
  const { password, email } = given;
  return await userQuery(users).insert({
    ...given,
    // A blank is no address, or the second user to leave it out would collide with the first.
    email: typeof email === "string" ? email.trim().toLowerCase() || null : email,
    password: password == null ? null : await hashPassword(password, options),
  });
}
