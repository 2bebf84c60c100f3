import type { Info, Meta, Query } from "../contract.ts";
import { rawQuery } from "../matching/path.ts";
import type { Respond } from "./conversion.ts";
import { LazyQuery } from "./query.ts";

/** What is the same for every request to one route. */
export interface RouteContext {
  readonly meta: Meta;
  readonly respond: Respond;
  readonly url: Info["url"];
}

/** The second argument of `fetch`: a Crax, Deno or Bun server's, or an outer router's `Info`. */
export interface Host extends Partial<Info> {
  readonly remoteAddr?: { hostname?: string; port?: number };
  requestIP?(request: Request): { address: string; port: number } | null;
}

/** Whether a server or an outer router made this call, and not a test or another framework. */
export function isKnownHost(host: Host | undefined): boolean {
  return host != null && ("client" in host || "remoteAddr" in host || "requestIP" in host);
}

/** The client of a bare `Deno.serve` or `Bun.serve`. */
function peerOf(host: Host, request: Request): Info["client"] {
  try {
    const { hostname, port = 0 } = host.remoteAddr ?? {};
    if (hostname !== undefined) return { host: hostname, port };
  } catch {
    return undefined; // Deno forgets the peer when the request ends or is upgraded.
  }
  const peer = host.requestIP?.(request);
  return peer ? { host: peer.address, port: peer.port } : undefined;
}

/** The `Info` of one request. All but the parameters is made on first use. */
export class RequestInfo implements Info {
  readonly params: Record<string, unknown>;
  readonly #context: RouteContext;
  readonly #host: Host | undefined;
  readonly #request: Request;
  #prefix = "";
  #queryUrl: string | undefined;
  #respond: Info["respond"] | undefined;
  #query: Query | undefined;
  #client: Info["client"];
  #state: Record<string, unknown> | undefined;

  constructor(
    request: Request,
    params: Record<string, unknown>,
    context: RouteContext,
    host: Host | undefined,
  ) {
    this.params = params;
    this.#context = context;
    this.#host = host;
    this.#request = request;
  }

  get query(): Query {
    return this.#query ??= new LazyQuery(rawQuery(this.#queryUrl ?? this.#request.url));
  }

  get state(): Record<string, unknown> {
    return this.#state ??= this.#host?.state ?? {};
  }

  get meta(): Meta {
    return this.#context.meta;
  }

  get respond(): Info["respond"] {
    if (this.#respond) return this.#respond;
    // V8 puts a function that is assigned straight to a property in the old generation, where this
    // one would keep its whole request alive.
    const respond: Info["respond"] = (value, init) =>
      this.#context.respond(value, init, this.connection);
    return this.#respond = respond;
  }

  get url(): Info["url"] {
    const { url } = this.#context;
    const basePath = this.#host?.basePath ?? "";
    return basePath === "" ? url : (name, params, query) => basePath + url(name, params, query);
  }

  get basePath(): string {
    return (this.#host?.basePath ?? "") + this.#prefix;
  }

  get connection(): object | undefined {
    return this.#host?.respond ? this.#host.connection : this.#host;
  }

  get client(): Info["client"] {
    const host = this.#host;
    if (!host || "client" in host) return host?.client;
    return this.#client ??= peerOf(host, this.#request);
  }

  /** Makes `query` read the request that a middleware has put in the first one's place. */
  follow(request: Request): void {
    this.#queryUrl = request.url;
    this.#query = undefined;
  }

  /** The `Info` for an application that is mounted under a prefix. */
  below(prefix: string): Info {
    const info = new RequestInfo(this.#request, this.params, this.#context, this);
    info.#prefix = prefix;
    info.#queryUrl = this.#queryUrl;
    return info;
  }
}
