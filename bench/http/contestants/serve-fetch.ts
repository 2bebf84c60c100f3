import process from "node:process";
import { HOSTNAME } from "../contract.ts";

export type Fetch = (request: Request) => Response | Promise<Response>;

declare const Bun: { serve(options: { fetch: Fetch; port: number; hostname: string }): unknown };

/** Gives a handler straight to the server of Deno or Bun. */
export function serveFetch(fetch: Fetch, port: number): void {
  if (process.versions.bun) Bun.serve({ fetch, port, hostname: HOSTNAME });
  else Deno.serve({ port, hostname: HOSTNAME, onListen() {} }, fetch);
}
