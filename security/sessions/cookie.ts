import { parseCookie, stringifySetCookie } from "cookie";
import { isToken } from "../http/headers.ts";
import { checkOptionNames } from "../options.ts";

/** The session cookie's attributes. It is always `HttpOnly`. */
export interface SessionCookieOptions {
  /** Default: `session`. A name that starts with `__Host-` is kept from other subdomains. */
  readonly name?: string;
  /** Default: the proxy's base path, or `/`. */
  readonly path?: string;
  /** Shares the cookie with this domain's subdomains. Default: this host only. */
  readonly domain?: string;
  /** Default: true if the request came over HTTPS, or if the name or `sameSite` needs it. */
  readonly secure?: boolean;
  /** Default: `lax`. */
  readonly sameSite?: "lax" | "strict" | "none";
  /** If false, the browser drops the cookie when it closes. Default: true. */
  readonly persistent?: boolean;
}

/** What browsers keep of a cookie's name and value. They drop a larger one silently. */
const MAX_BYTES = 4096;

/** Reads and writes the session cookie. */
export class SessionCookie {
  readonly name: string;
  readonly #options: SessionCookieOptions;
  readonly #maxAge: number | undefined;

  constructor(options: SessionCookieOptions, maxAge: number) {
    checkOptionNames(options, "the session cookie", "name path domain secure sameSite persistent");
    const { name = "session", sameSite = "lax", persistent = true, path, domain, secure } = options;
    const isHostOnly = /^__Host-/i.test(name);
    const needsSecure = isHostOnly || /^__Secure-/i.test(name) || sameSite === "none";
    const problems: [unknown, string][] = [
      [!isToken(name), `"${name}" is not a cookie name`],
      [!["lax", "strict", "none"].includes(sameSite), `sameSite is "${sameSite}"`],
      [secure !== undefined && typeof secure !== "boolean", "secure is not a boolean"],
      [needsSecure && secure === false, "its name or its sameSite needs secure"],
      [path !== undefined && !path.startsWith("/"), `path "${path}" does not start with /`],
      [isHostOnly && (domain || (path ?? "/") !== "/"), "a __Host- cookie takes no domain or path"],
    ];
    const problem = problems.find(([applies]) => applies)?.[1];
    if (problem) throw new TypeError(`Cannot set up the session cookie: ${problem}`);
    this.name = name;
    this.#maxAge = persistent ? maxAge : undefined;
    this.#options = {
      sameSite,
      domain,
      path: isHostOnly ? "/" : path,
      secure: needsSecure || secure,
    };
    // So that a bad domain or path stops start-up.
    this.header("", { https: true, basePath: "" });
  }

  read(cookieHeader: string | null): string | undefined {
    return cookieHeader?.includes(this.name) ? parseCookie(cookieHeader)[this.name] : undefined;
  }

  /** The `Set-Cookie` header. An empty value removes the cookie. */
  header(value: string, { https, basePath }: { https: boolean; basePath: string }): string {
    const { name } = this;
    const bytes = name.length + 1 + value.length;
    if (bytes > MAX_BYTES) {
      throw new RangeError(
        `Cannot save session: its cookie would have ${bytes} bytes, and browsers keep ` +
          `${MAX_BYTES}. Put less in it, or give sessions() a store`,
      );
    }
    const { path = basePath || "/", secure = https, domain, sameSite } = this.#options;
    const maxAge = value === "" ? 0 : this.#maxAge;
    return stringifySetCookie({
      name,
      value,
      maxAge,
      path,
      domain,
      secure,
      sameSite,
      httpOnly: true,
    });
  }
}
