import type { Buffer } from "node:buffer";
import { connect, type Socket } from "node:net";
import type { ConnectionOptions } from "mysql2";
import { isLocal, isSocket, type Settings } from "./settings.ts";

const CLIENT_SSL = 0x800;

/** The capabilities follow the server's version, its session's id, and a part of the salt. */
function lacksTls(greeting: Buffer): boolean {
  const versionEnd = greeting.indexOf(0, 5);
  const at = versionEnd + 14;
  return versionEnd > 0 && at + 2 <= greeting.length && !(greeting.readUInt16LE(at) & CLIENT_SSL);
}

/**
 * The driver either demands TLS or never asks for it. This hears the greeting before it does, and
 * withdraws one connection's demand if the server has none. Trying twice instead would count
 * towards `max_connect_errors`.
 */
function preferringTls({ config }: { config: ConnectionOptions }): Socket {
  const socket = connect(config.port!, config.host);
  socket.setNoDelay(true).once("connect", () => socket.setKeepAlive(true));
  return socket.once("data", (greeting: Buffer) => {
    if (lacksTls(greeting)) config.ssl = undefined;
  });
}

function encryption(settings: Settings): ConnectionOptions {
  const { tls, driverParameters } = settings;
  if (tls === false || tls === undefined && isSocket(settings)) return {};
  if (tls === undefined) return { ssl: { rejectUnauthorized: false }, stream: preferringTls };
  const certificates = tls === true ? {} : tls;
  const verifyIdentity = certificates.rejectUnauthorized !== false &&
    driverParameters.verifyIdentity !== "false";
  return { ssl: { verifyIdentity, ...certificates } };
}

export function mysqlOptions(settings: Settings): ConnectionOptions {
  const { host, port, user, password, name, tls, timeout, driverParameters } = settings;
  // Without TLS, MySQL 8 wants the password under a key that it sends unsigned. Trusting that key
  // risks no more than trusting an unverified certificate.
  const trustsKey = driverParameters.allowPublicKeyRetrieval ??
    String(tls === undefined || isLocal(settings));
  return {
    ...(isSocket(settings) ? { socketPath: host } : { host, port }),
    user,
    password,
    database: name,
    ...encryption(settings),
    allowPublicKeyRetrieval: trustsKey === "true",
    connectTimeout: Number(driverParameters.connectTimeout) || timeout,
    timezone: "Z",
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
    rowsAsArray: true,
    // The server allows about 16,000 for all its clients together.
    maxPreparedStatements: 100,
    flags: ["-LOCAL_FILES"],
  };
}
