import { createHash } from "node:crypto";
import { SecurityError } from "../error.ts";
import { selfContained } from "../fast-path.ts";
import { type InfoSlice, refuse, type SecurityMiddleware, stateOf } from "../http/middleware.ts";
import { checkOptionNames } from "../options.ts";
import { costOf, type PasswordOptions } from "../passwords/passwords.ts";
import type { SessionLogin } from "../sessions/record.ts";
import { RequestSession } from "../sessions/request-session.ts";
import type { Session } from "../sessions/session.ts";
import {
  type AuthUser,
  checkCredentials,
  isActiveUser,
  type LoginCredentials,
  type UserSource,
} from "./users.ts";

/** Options of {@linkcode authentication}. */
export interface AuthenticationOptions<User extends AuthUser> extends PasswordOptions {
  /** Where users come from. */
  readonly users: UserSource<User>;
  /** Where guards send an anonymous visitor, without the base path. Default: they answer 401. */
  readonly loginUrl?: string;
}

/** What `sessions()` and `authentication()` put in `info.state`: for `new Router<State>()`. */
export interface AuthState<User = AuthUser> {
  /** The session. */
  session: Session;
  /** The user who is logged in, or null. */
  user: User | null;
  /** Where guards send an anonymous visitor. */
  loginUrl?: string;
}

/** The middleware that sets `state.user`, with the actions that change it. */
export interface Authentication<User> extends SecurityMiddleware {
  /** The active user with these credentials, or null. It does not log them in. */
  authenticate(credentials: LoginCredentials): Promise<User | null>;
  /** Logs a user in under a new session id. Another user's session data is dropped. */
  login(info: { readonly state: object }, user: User): Promise<void>;
  /** Ends the session. */
  logout(info: { readonly state: object }): void;
  /** `state.user`, with the user's type. */
  user(info: { readonly state: object }): User | null;
}

function sessionOf(info: object | undefined, action: string): RequestSession {
  const { session } = stateOf(info, action);
  if (session instanceof RequestSession) return session;
  throw new TypeError(`Cannot ${action}: sessions() has not run for this request`);
}

/** The session keeps a digest of the password hash, so that a new password ends it. */
function loginOf({ id, password }: AuthUser): SessionLogin {
  const type = typeof id;
  if (type !== "string" && type !== "number" && type !== "bigint") {
    throw new TypeError(`Cannot log in: the user's id is ${type}, not a string or a number`);
  }
  if (typeof password !== "string" && password !== null) {
    throw new TypeError("Cannot log in: the user's password is neither a hash nor null");
  }
  const digest = createHash("sha256").update(password ?? "").digest("base64url");
  return { id: String(id), type, digest };
}

const ID_TYPES = { string: String, number: Number, bigint: BigInt };

/** Sets `state.user` from the session, to the user or null. It goes after `sessions()`. */
export function authentication<User extends AuthUser>(
  options: AuthenticationOptions<User>,
): Authentication<User> {
  checkOptionNames(options, "authentication", "users loginUrl cost");
  const { users, loginUrl } = options;
  const cost = costOf(options);
  if (typeof users?.findById !== "function" || typeof users.findByLogin !== "function") {
    throw new TypeError("Cannot set up authentication: users lacks findById or findByLogin");
  }
  if (loginUrl !== undefined && !/^(?:\/|https?:\/\/)/.test(loginUrl)) {
    throw new TypeError(`Cannot set up authentication: loginUrl "${loginUrl}" must start with /`);
  }

  async function findUser(session: RequestSession): Promise<User | null> {
    const { login } = await session.read();
    if (!login) return null;
    const user = await users.findById(ID_TYPES[login.type](login.id));
    if (isActiveUser(user) && loginOf(user).digest === login.digest) return user;
    session.disown();
    return null;
  }

  const middleware: SecurityMiddleware = (_request, next, info?: InfoSlice) => {
    const session = sessionOf(info, "authenticate");
    const state = info!.state!;
    state.user = null;
    state.loginUrl = loginUrl;
    if (session.isBlank()) return next();
    return findUser(session).then((user) => {
      state.user = user;
      return next();
    }, (error) => refuse(error, info));
  };

  const actions: Pick<Authentication<User>, "authenticate" | "login" | "logout" | "user"> = {
    authenticate: (credentials) => checkCredentials(users, credentials, { cost }),
    async login(info, user) {
      const session = sessionOf(info, "log in");
      if (!isActiveUser(user)) {
        throw new SecurityError(403, "Cannot log in: the user is missing or not active");
      }
      const login = loginOf(user);
      const before = (await session.read()).login;
      await users.recordLogin?.(user);
      if (before && before.id !== login.id) session.destroy();
      session.renew();
      session.change((record) => record.login = login);
      stateOf(info as object, "log in").user = user;
    },
    logout(info) {
      sessionOf(info, "log out").destroy();
      stateOf(info as object, "log out").user = null;
    },
    user: (info) => (stateOf(info as object, "read the user").user ?? null) as User | null,
  };
  return selfContained(Object.assign(middleware, actions));
}
