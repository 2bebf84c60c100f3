import type { Engine } from "../schema/table.ts";

/** What a driver is opened with: one database's checked settings, with the defaults filled in. */
export interface Settings {
  engine: Engine;
  name: string;
  host?: string;
  port?: number;
  user?: string;
  password?: string;
  minSize: number;
  maxSize: number;
  timeout: number;
  prepare: boolean;
  tls:
    | boolean
    | { ca?: string; cert?: string; key?: string; rejectUnauthorized?: boolean }
    | undefined;
  /** The query of a PostgreSQL URL, which the driver reads as libpq does. */
  urlParameters: Record<string, string>;
}
