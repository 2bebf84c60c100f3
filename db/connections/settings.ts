import type { Settings } from "../drivers/settings.ts";
import { DatabaseConfigError } from "../errors.ts";
import type { Engine } from "../schema/table.ts";

/** Tuning for one database. */
export interface DatabaseOptions {
  /** The connections that a PostgreSQL pool opens ahead of need. Default 0. */
  minSize?: number;
  /** The most connections in the pool. Default 10. */
  maxSize?: number;
  /** How long to wait for a connection or for SQLite's lock, in milliseconds. Default 10,000. */
  timeout?: number;
  /** `true` encrypts and verifies the server. An object also gives certificates, as PEM text. */
  tls?: boolean | {
    ca?: string;
    cert?: string;
    key?: string;
    rejectUnauthorized?: boolean;
  };
  /** Set to `false` behind a PostgreSQL pooler that cannot keep prepared statements. */
  prepare?: boolean;
}

/** A database given by keys. */
export interface DatabaseKeys {
  /** "sqlite", "postgres" (or "postgresql"), or "mysql" (or "mariadb"). */
  driver: string;
  /** The database's name. For SQLite, the path of its file, or ":memory:". */
  name: string;
  /** A host name, an address or the path of a socket. Default "localhost". */
  host?: string;
  /** The server's port. Default 5432 or 3306. */
  port?: number;
  /** The user to sign in as. */
  user?: string;
  /** The user's password. */
  password?: string;
  /** Pool size, timeout and TLS. */
  options?: DatabaseOptions;
}

/** A database: keys, `{ url }` or a URL. */
export type DatabaseConfig = DatabaseKeys | {
  url: string;
  options?: DatabaseOptions;
} | string;

/** Databases by name. */
export type DatabasesConfig =
  & { default: DatabaseConfig }
  & Record<string, DatabaseConfig>;

const engines = new Map<unknown, Engine>([
  ["sqlite", "sqlite"],
  ["postgres", "postgres"],
  ["postgresql", "postgres"],
  ["mysql", "mysql"],
  ["mariadb", "mysql"],
]);

type Fail = (problem: string) => never;
type Rule = [expected: string, holds: (value: unknown) => boolean];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const text: Rule = ["a string", (value) => typeof value === "string"];
const between = (min: number, max: number): Rule => [
  `an integer from ${min} to ${max}`,
  (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
];
const urlRules = { url: text, options: ["an object", isObject] as Rule };
const keyRules: Record<string, Rule> = {
  driver: ['"sqlite", "postgres" or "mysql"', (value) => engines.has(value)],
  name: text,
  host: text,
  port: between(1, 65535),
  user: text,
  password: text,
  options: urlRules.options,
};
const optionRules: Record<string, Rule> = {
  minSize: between(0, 10_000),
  maxSize: between(1, 10_000),
  timeout: between(1, 2 ** 31 - 1),
  tls: [
    "a boolean or an object",
    (value) => typeof value === "boolean" || isObject(value),
  ],
  prepare: ["a boolean", (value) => typeof value === "boolean"],
};

// No message here quotes a value: any of them may hold a password.
function checkKeys(
  given: object,
  rules: Record<string, Rule>,
  fail: Fail,
): void {
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(rules, key)) {
      fail(`"${key}" is not one of ${Object.keys(rules).join(", ")}`);
    }
    const [expected, holds] = rules[key]!;
    if (value !== undefined && !holds(value)) {
      fail(`"${key}" must be ${expected}`);
    }
  }
}

function parseUrl(
  address: string,
  fail: Fail,
): [DatabaseKeys, Record<string, string>] {
  const driver = /^([a-z]+):/.exec(address)?.[1] ?? "";
  if (!engines.has(driver)) {
    fail('"url" must start with sqlite:, postgres: or mysql:');
  }
  if (driver === "sqlite") {
    return [{ driver, name: address.replace(/^sqlite:(\/\/)?/, "") }, {}];
  }
  try {
    const url = new URL(address);
    // A bare "/", "?" or "#" in a password would make the rest of it a host or database name.
    if ((url.pathname + url.search + url.hash).includes("@")) {
      throw new URIError();
    }
    const part = (value: string) => decodeURIComponent(value) || undefined;
    return [{
      driver,
      name: part(url.pathname.slice(1)) ?? "",
      host: part(url.hostname.replace(/^\[|\]$/g, "")),
      port: url.port ? Number(url.port) : undefined,
      user: part(url.username),
      password: part(url.password),
    }, Object.fromEntries(url.searchParams)];
  } catch {
    fail(
      '"url" is malformed (percent-encode special characters in the password)',
    );
  }
}

const mysqlTlsModes = new Map<string, DatabaseOptions["tls"]>([
  ["disabled", false],
  ["required", { rejectUnauthorized: false }],
  ["verify_identity", true],
]);

function mysqlTls(
  { "ssl-mode": mode, ...others }: Record<string, string>,
  fail: Fail,
) {
  if (Object.keys(others).length) {
    fail('"url" takes only the parameter ssl-mode');
  }
  if (mode === undefined) return undefined;
  return mysqlTlsModes.get(mode.toLowerCase()) ??
    fail('"ssl-mode" must be DISABLED, REQUIRED or VERIFY_IDENTITY');
}

export function parseDatabase(name: string, config: DatabaseConfig): Settings {
  const fail: Fail = (problem) => {
    throw new DatabaseConfigError(
      `Cannot configure database "${name}": ${problem}`,
    );
  };
  const given = typeof config === "string" ? { url: config } : config;
  if (!isObject(given as unknown)) {
    fail("expected a URL or an object of settings");
  }
  checkKeys(given, "url" in given ? urlRules : keyRules, fail);
  const [keys, urlParameters] = "url" in given
    ? parseUrl(given.url ?? fail('"url" is missing'), fail)
    : [given, {}];
  const engine = engines.get(keys.driver) ?? fail('"driver" is missing');
  if (!keys.name) {
    fail("url" in given ? '"url" names no database' : '"name" is missing');
  }
  const options = given.options ?? {};
  checkKeys(options, optionRules, fail);
  const { minSize = 0, maxSize = 10, timeout = 10_000, prepare = true } = options;
  if (minSize > maxSize) fail('"minSize" is greater than "maxSize"');
  const urlTls = engine === "mysql" ? mysqlTls(urlParameters, fail) : undefined;
  const { host, port, user, password } = keys;
  const tls = options.tls ?? urlTls;
  return {
    engine,
    name: keys.name,
    host,
    port,
    user,
    password,
    minSize,
    maxSize,
    timeout,
    prepare,
    tls,
    urlParameters,
  };
}

export function parseDatabases(config: DatabasesConfig): Map<string, Settings> {
  if (!isObject(config) || config.default === undefined) {
    throw new DatabaseConfigError(
      'Cannot configure the databases: "default" is missing',
    );
  }
  return new Map(
    Object.entries(config).map((
      [name, one],
    ) => [name, parseDatabase(name, one)]),
  );
}
