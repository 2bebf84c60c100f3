import type { Info } from "../contract.ts";

/** The second argument of `fetch`: a Crax, Deno or Bun server's, or an outer router's `Info`. */
export interface Host extends Partial<Info> {
  readonly remoteAddr?: { hostname?: string; port?: number };
  requestIP?(request: Request): { address: string; port: number } | null;
}

/** A server that has a faster way than `new Response` to answer with a whole body. */
export interface Server {
  createResponse?(body: string, headers: Record<string, string>, status?: number): Response;
  createText?(text: string): Response;
  createJson?(value: unknown): Response;
  /** The latest response that those made for this request. */
  readonly whole?: Response;
}

/** Whether a server or an outer router made this call, and not a test or another framework. */
export function isKnownHost(host: Host | undefined): boolean {
  return host != null && ("client" in host || "remoteAddr" in host || "requestIP" in host);
}

/** The client of a bare `Deno.serve` or `Bun.serve`. */
export function peerOf(host: Host, request: Request): Info["client"] {
  try {
    const { hostname, port = 0 } = host.remoteAddr ?? {};
    if (hostname !== undefined) return { host: hostname, port };
  } catch {
    return undefined; // Deno forgets the peer when the request ends or is upgraded.
  }
  const peer = host.requestIP?.(request);
  return peer ? { host: peer.address, port: peer.port } : undefined;
}
