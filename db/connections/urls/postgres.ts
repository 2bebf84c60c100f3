import process from "node:process";
import type { Address } from "../../drivers/settings.ts";
import {
  type Fail,
  parsePort,
  splitServerUrl,
  type UrlParameters,
  type UrlSettings,
} from "./parts.ts";
import { isServerSetting } from "./postgres-settings.ts";

type DriverParameters = Record<string, string | number | undefined>;

// libpq's and the driver's own, which the driver reads as they are.
const PASSED_ON = new Set(
  `options require_auth sslnegotiation idle_timeout max_lifetime max_pipeline keep_alive backoff
  fetch_types queue_timeout query_timeout cancel_timeout scheduler max min`.split(/\s+/),
);

// Tuning that the runtimes do not offer, and the marks of Supabase, Vercel and node-postgres.
const IGNORED = `keepalives_interval keepalives_count tcp_user_timeout sslcompression sslsni
  krbsrvname gsslib gssdelegation load_balance_hosts supa workaround uselibpqcompat`.split(/\s+/);

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const SSL_ALIASES: Record<string, string> = {
  "no-verify": "require",
  "true": "verify-full",
  "1": "verify-full",
  "false": "disable",
  "0": "disable",
};
const SESSION_KINDS = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"];

/** As in libpq, `host` and `port` are lists, and override the address before the path. */
function takeAddresses(parameters: UrlParameters, given: Address[], fail: Fail): Address[] {
  const hosts = parameters.take("host")?.split(",") ?? given.map(({ host }) => host);
  const ports = parameters.take("port")?.split(",").map((port) => parsePort(port, fail)) ??
    given.map(({ port }) => port);
  if (ports.length > 1 && ports.length !== hosts.length) {
    parameters.refuse("port", "must be one number, or one for each host");
  }
  const numeric = parameters.take("hostaddr")?.split(",");
  return (numeric ?? hosts).map((host, at) => ({
    host: host || undefined,
    port: ports[ports.length > 1 ? at : 0],
  }));
}

function takeEncryption(parameters: UrlParameters): DriverParameters {
  const mode = parameters.takeOneOf(["sslmode", "ssl"], SSL_MODES.concat(Object.keys(SSL_ALIASES)));
  const accepts = parameters.takeOneOf(["sslaccept"], ["strict", "accept_invalid_certs"]);
  const [root, cert, key] = ["sslrootcert", "sslcert", "sslkey"].map((name) =>
    parameters.take(name)
  );
  // Kerberos is not to be had, so a demand for it is refused.
  parameters.takeOneOf(["gssencmode"], ["disable", "prefer"]);
  const asked = mode && (SSL_ALIASES[mode] ?? mode);
  return {
    sslmode: accepts === "strict" && asked !== "disable" ? "verify-full" : asked,
    // A client's certificate is of no use without its key. Alone it is the server's, as in Prisma.
    ...(key ? { sslrootcert: root, sslcert: cert, sslkey: key } : { sslrootcert: root ?? cert }),
    channel_binding: parameters.takeOneOf(["channel_binding"], ["disable", "prefer", "require"]),
  };
}

function takeSession(parameters: UrlParameters): DriverParameters {
  const schema = parameters.take("schema");
  const wanted = parameters.takeOneOf(["target_session_attrs"], SESSION_KINDS);
  const keepAlive = parameters.takeInteger("keepalives_idle") || undefined;
  parameters.takeOneOf(["client_encoding"], ["UTF8", "UTF-8", "unicode", "auto"]);
  return {
    // Poolers refuse a search path, and "public" is on the server's own.
    search_path: schema && schema !== "public" ? `"${schema.replaceAll('"', '""')}"` : undefined,
    target_session_attrs: wanted === "any" ? undefined : wanted,
    application_name: parameters.take("application_name", "fallback_application_name"),
    keep_alive: parameters.takeBoolean("keepalives") === false ? 0 : keepAlive,
    connect_timeout: parameters.takeInteger("connect_timeout"),
    query_timeout: parameters.takeInteger("socket_timeout"),
    max_lifetime: parameters.takeInteger("max_connection_lifetime"),
    idle_timeout: parameters.takeInteger("max_idle_connection_lifetime"),
  };
}

function takePrepare(parameters: UrlParameters): boolean | undefined {
  const hasPooler = parameters.takeBoolean("pgbouncer");
  const hasNoCache = parameters.takeInteger("statement_cache_size") === 0;
  return parameters.takeBoolean("prepare") ?? (hasPooler || hasNoCache ? false : undefined);
}

/** Reads libpq's parameters and Prisma's. The server's own settings go to the server. */
export function parsePostgresUrl(url: string, fail: Fail): UrlSettings {
  const { parameters, addresses, ...given } = splitServerUrl(url, fail);
  const [first, ...fallbacks] = takeAddresses(parameters, addresses, fail);
  const user = parameters.take("user") ?? given.user;
  const settings = {
    ...first,
    fallbacks,
    user,
    password: parameters.take("password") ?? given.password,
    name: parameters.take("dbname") ?? given.name ?? (process.env.PGDATABASE || user),
    prepare: takePrepare(parameters),
    ...parameters.takePool(),
  };
  const all = { ...takeEncryption(parameters), ...takeSession(parameters) };
  parameters.take(...IGNORED);
  for (const [name, value] of parameters.rest) {
    if (!PASSED_ON.has(name) && !isServerSetting(name)) parameters.refuse(name);
    all[name] = value;
  }
  const entries = Object.entries(all).filter(([, value]) => value !== undefined);
  return {
    ...settings,
    driverParameters: Object.fromEntries(entries.map(([name, value]) => [name, String(value)])),
  };
}
