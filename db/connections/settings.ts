import type { Settings } from "../drivers/settings.ts";
import { DatabaseConfigError } from "../errors.ts";
import type { Engine } from "../schema/table.ts";
import { parseMysqlUrl } from "./urls/mysql.ts";
import type { Fail, UrlSettings } from "./urls/parts.ts";
import { parsePostgresUrl } from "./urls/postgres.ts";
import { parseSqliteUrl } from "./urls/sqlite.ts";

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
  /** Whether PostgreSQL keeps statements prepared. By default it does, except behind a pooler. */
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

const urlParsers = { sqlite: parseSqliteUrl, postgres: parsePostgresUrl, mysql: parseMysqlUrl };

function parseUrl(url: string, fail: Fail): [Engine, UrlSettings] {
  const scheme = /^([a-z]+):/.exec(url)?.[1];
  const engine = engines.get(scheme === "file" ? "sqlite" : scheme) ??
    fail('"url" must start with sqlite:, file:, postgres: or mysql:');
  return [engine, urlParsers[engine](url, fail)];
}

function parseKeys(keys: DatabaseKeys, fail: Fail): [Engine, UrlSettings] {
  const { driver, name, host, port, user, password } = keys;
  return [engines.get(driver) ?? fail('"driver" is missing'), { name, host, port, user, password }];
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
  const [engine, found] = "url" in given
    ? parseUrl(given.url ?? fail('"url" is missing'), fail)
    : parseKeys(given, fail);
  if (!found.name) fail("url" in given ? '"url" names no database' : '"name" is missing');
  const options = given.options ?? {};
  checkKeys(options, optionRules, fail);
  const {
    minSize = 0,
    maxSize = found.maxSize ?? 10,
    timeout = found.timeout ?? 10_000,
    prepare = found.prepare,
    tls = found.tls,
  } = options;
  if (minSize > maxSize) fail('"minSize" is greater than "maxSize"');
  const driverParameters = { ...found.driverParameters };
  // How far to verify is the URL's to say only where the rest of TLS is.
  if (options.tls !== undefined) delete driverParameters.verifyIdentity;
  const tuning = { minSize, maxSize, timeout, prepare, tls, driverParameters };
  return { ...found, engine, name: found.name, ...tuning };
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
