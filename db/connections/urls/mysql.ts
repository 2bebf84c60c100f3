import { readFileSync } from "node:fs";
import { type Fail, splitServerUrl, type UrlParameters, type UrlSettings } from "./parts.ts";

const MODES = ["DISABLED", "PREFERRED", "REQUIRED", "VERIFY_CA", "VERIFY_IDENTITY"] as const;
const prismaModes = { strict: "VERIFY_IDENTITY", accept_invalid_certs: "REQUIRED" } as const;

function takeFile(parameters: UrlParameters, name: string): string | undefined {
  const path = parameters.take(name);
  try {
    return path && readFileSync(path, "utf8");
  } catch {
    parameters.refuse(name, "names a file that cannot be read");
  }
}

function takeEncryption(parameters: UrlParameters): [UrlSettings["tls"], verifiesName: boolean] {
  if (parameters.rest.has("ssl")) {
    parameters.refuse("ssl", "is not supported: only the parameter ssl-mode turns TLS on or off");
  }
  const ca = takeFile(parameters, "ssl-ca") ?? takeFile(parameters, "sslcert");
  const [cert, key] = [takeFile(parameters, "ssl-cert"), takeFile(parameters, "ssl-key")];
  const accepts = parameters.takeOneOf(["sslaccept"], ["strict", "accept_invalid_certs"]);
  const mode = parameters.takeOneOf(["ssl-mode", "sslmode", "sslMode"], MODES) ??
    (accepts ? prismaModes[accepts] : ca ? "VERIFY_CA" : "PREFERRED");
  if (mode === "DISABLED") return [false, false];
  if (mode === "PREFERRED" && !cert) return [undefined, false];
  const rejectUnauthorized = mode.startsWith("VERIFY");
  return [{ ca, cert, key, rejectUnauthorized }, mode === "VERIFY_IDENTITY"];
}

/** Reads the parameters of MySQL's own clients, and Prisma's. */
export function parseMysqlUrl(url: string, fail: Fail): UrlSettings {
  const { parameters, addresses: [address, another], ...given } = splitServerUrl(url, fail);
  if (another) fail('"url" has several hosts, and MySQL takes one');
  const socket = parameters.take("socket", "socketPath", "unix_socket")?.replace(
    /^\((.*)\)$/,
    "$1",
  );
  if (socket && !socket.startsWith("/")) parameters.refuse("socket", "must be an absolute path");
  const [tls, verifiesName] = takeEncryption(parameters);
  const trustsKey = parameters.takeBoolean("allowPublicKeyRetrieval") ??
    parameters.takeBoolean("get-server-public-key");
  const driverParameters = {
    connectTimeout: String((parameters.takeInteger("connect_timeout") ?? 0) * 1000),
    ...(tls && !verifiesName ? { verifyIdentity: "false" } : {}),
    ...(trustsKey === undefined ? {} : { allowPublicKeyRetrieval: String(trustsKey) }),
  };
  const pool = parameters.takePool();
  parameters.takeOneOf(["charset"], ["utf8mb4", "utf8"]);
  parameters.refuseRest();
  return { ...given, ...(socket ? { host: socket } : address), ...pool, tls, driverParameters };
}
