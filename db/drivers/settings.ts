import type { Engine } from "../schema/table.ts";

export interface Address {
  host?: string;
  port?: number;
}

export interface Certificates {
  ca?: string;
  cert?: string;
  key?: string;
  rejectUnauthorized?: boolean;
}

/** What a driver is opened with: one database's checked settings, with the defaults filled in. */
export interface Settings extends Address {
  engine: Engine;
  name: string;
  /** The other hosts of a PostgreSQL URL, to try in order. */
  fallbacks?: Address[];
  user?: string;
  password?: string;
  minSize: number;
  maxSize: number;
  timeout: number;
  /** Missing where the driver is to find out. */
  prepare?: boolean;
  /** Missing where the driver is to agree it with the server. */
  tls?: boolean | Certificates;
  /** What a URL asked for beyond the settings above, under the driver's own names. */
  driverParameters: Record<string, string>;
}

export function isSocket({ host }: Address): boolean {
  return host?.startsWith("/") ?? false;
}

/** Whether no network lies between here and the server. */
export function isLocal({ host = "localhost" }: Address): boolean {
  return /^(?:\/.*|localhost|127(?:\.\d+){3}|::1)$/.test(host);
}
