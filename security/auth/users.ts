import {
  hashPassword,
  passwordNeedsRehash,
  type PasswordOptions,
  verifyPassword,
} from "../passwords/passwords.ts";

/** What authentication reads of a user. A flag is set if it is `true` or 1. */
export interface AuthUser {
  /** Kept in the session. */
  readonly id: string | number | bigint;
  /** The hash from `hashPassword`, or null for a user who has no password. */
  readonly password: string | null;
  /** A user who has this flag, but not set, is refused. */
  readonly is_active?: boolean | number | null;
  /** Read by `staffOnly`. */
  readonly is_staff?: boolean | number | null;
  /** Read by `superuserOnly`. */
  readonly is_superuser?: boolean | number | null;
}

/** Where users come from: a model, another service, a list. */
export interface UserSource<User extends AuthUser = AuthUser> {
  /** The user with this id, if there is one. */
  findById(id: NoInfer<User>["id"]): User | null | undefined | PromiseLike<User | null | undefined>;
  /** The user with this login name, if there is one. */
  findByLogin(login: string): User | null | undefined | PromiseLike<User | null | undefined>;
  /** Stores a stronger hash of the same password, only if the stored one is still `user.password`. */
  updatePassword?(user: NoInfer<User>, hash: string): unknown;
  /** Called when a user logs in to a session. */
  recordLogin?(user: NoInfer<User>): unknown;
}

/** A login attempt, as it came from a form or a JSON body: what is not a string matches no user. */
export interface LoginCredentials {
  /** The name that `findByLogin` gets. */
  readonly login: unknown;
  /** The password. */
  readonly password: unknown;
}

export function isFlagSet(flag: unknown): boolean {
  return flag === true || flag === 1;
}

/** A promise is a look-up that was not awaited, and must not count as a user. */
export function isActiveUser<User>(user: User): user is User & AuthUser {
  if (typeof user !== "object" || user === null || "then" in user) return false;
  const { is_active } = user as Partial<AuthUser>;
  return is_active === undefined || isFlagSet(is_active);
}

/**
 * The active user with this login name and password, or null. It needs no session, does the same
 * work for an unknown user as for a wrong password, and upgrades a weak hash.
 */
export async function checkCredentials<User extends AuthUser>(
  users: UserSource<User>,
  { login, password }: LoginCredentials,
  options: PasswordOptions = {},
): Promise<User | null> {
  if (typeof login !== "string" || typeof password !== "string") return null;
  // No name holds NUL: PostgreSQL fails on it, and some drivers cut the text there.
  const user = login.includes("\0") ? null : await users.findByLogin(login);
  const hash = user?.password;
  if (!isActiveUser(user)) {
    await verifyPassword(password, null, options);
    return null;
  }
  if (!await verifyPassword(password, hash, options)) return null;
  if (!users.updatePassword || !passwordNeedsRehash(hash!, options)) return user;

  const upgraded = await hashPassword(password, options);
  await users.updatePassword(user, upgraded);
  // A session is tied to the stored hash, which another login or a password change may have set.
  const fresh = await users.findById(user.id);
  if (!isActiveUser(fresh)) return null;
  const isKnown = fresh.password === upgraded || fresh.password === hash;
  return isKnown || await verifyPassword(password, fresh.password, options) ? fresh : null;
}
