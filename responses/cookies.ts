import { stringifySetCookie } from "cookie";

/** The attributes of a cookie. */
export interface SetCookieOptions {
  /** Lifetime in seconds. Zero or less discards the cookie. */
  maxAge?: number;
  /** When the cookie ends. `maxAge` wins where both are given. */
  expires?: Date;
  /** The paths that receive the cookie. Defaults to `/`. */
  path?: string;
  /** Shares the cookie with this domain and its subdomains. */
  domain?: string;
  /** Sends the cookie over HTTPS only. */
  secure?: boolean;
  /** Hides the cookie from scripts. */
  httpOnly?: boolean;
  /** Defaults to `lax`. `none` needs `secure`. */
  sameSite?: "lax" | "strict" | "none";
  /** Keeps a separate cookie for each embedding site. Needs `secure`. */
  partitioned?: boolean;
  /** Which cookies Chromium evicts last. */
  priority?: "low" | "medium" | "high";
}

type Rule = [expected: string, accepts: (value: unknown) => boolean];

const MAX_BYTES = 4096;
const flag: Rule = ["a boolean", (value) => typeof value === "boolean"];
const oneOf = (...choices: unknown[]): Rule => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value),
];
const RULES = new Map<string, Rule>([
  ["maxAge", ["a whole number of seconds", Number.isSafeInteger]],
  ["expires", ["a Date", (value) => value instanceof Date]],
  ["path", [
    'a path that starts with "/"',
    (value) => typeof value === "string" && value[0] === "/",
  ]],
  ["domain", ["a string", (value) => typeof value === "string"]],
  ["secure", flag],
  ["httpOnly", flag],
  ["partitioned", flag],
  ["sameSite", oneOf("lax", "strict", "none")],
  ["priority", oneOf("low", "medium", "high")],
]);

/** Why a browser would drop this cookie or one of its attributes, if it would. */
function findProblem(name: string, options: SetCookieOptions): string | undefined {
  for (const [key, value] of Object.entries(options)) {
    const rule = RULES.get(key);
    if (!rule) return `"${key}" is not one of the options ${[...RULES.keys()].join(", ")}`;
    if (value !== undefined && !rule[1](value)) return `"${key}" is not ${rule[0]}`;
  }
  if (!options.secure) {
    if (options.sameSite === "none") return 'sameSite "none" needs "secure"';
    if (options.partitioned) return '"partitioned" needs "secure"';
    if (/^__(secure|host)-/i.test(name)) return 'its prefix needs "secure"';
  }
  if (/^__host-/i.test(name) && (options.domain || (options.path ?? "/") !== "/")) {
    return 'its prefix needs the path "/" and no domain';
  }
}

function serialize(name: string, value: string, options: SetCookieOptions): string {
  if (typeof value !== "string") throw new TypeError(`the value is ${typeof value}, not a string`);
  const problem = findProblem(name, options);
  if (problem) throw new TypeError(problem);
  const { path = "/", sameSite = "lax" } = options;
  const line = stringifySetCookie({ ...options, name, value, path, sameSite });
  const size = line.indexOf(";") - "=".length;
  if (size > MAX_BYTES) {
    throw new TypeError(`it takes ${size} bytes, and browsers keep ${MAX_BYTES}`);
  }
  return line;
}

function append(response: Response, line: string): void {
  const { headers } = response;
  try {
    headers.append("set-cookie", line);
  } catch (cause) {
    const advice = "use redirect() for Response.redirect(), and copy a fetched response";
    throw new TypeError(`the response's headers are locked; ${advice}`, { cause });
  }
}

/** Adds a `Set-Cookie` line and returns the same response. Invalid options throw. */
export function setCookie(
  response: Response,
  name: string,
  value: string,
  options: SetCookieOptions = {},
): Response {
  try {
    append(response, serialize(name, value, options));
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new TypeError(`Cannot set cookie ${JSON.stringify(name)}: ${reason}`, { cause });
  }
  return response;
}

/** Tells the browser to drop a cookie. `path` and `domain` must be those it was set with. */
export function deleteCookie(
  response: Response,
  name: string,
  options: Omit<SetCookieOptions, "maxAge" | "expires"> = {},
): Response {
  const secure = options.secure ?? /^__(secure|host)-/i.test(name);
  return setCookie(response, name, "", { ...options, secure, maxAge: 0, expires: new Date(0) });
}
