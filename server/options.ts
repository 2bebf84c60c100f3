/** One end of a connection. */
export interface ClientAddress {
  /** An IPv4 or IPv6 address. */
  readonly host: string;
  /** 0 when a proxy reports the client without a port. */
  readonly port: number;
}

/** The second argument of the application's `fetch`. */
export interface ServerConnection {
  /** The peer, or the client that a trusted proxy reports. Read it before the response ends. */
  readonly client: ClientAddress | undefined;
  /** The prefix that a proxy strips, such as `/shop`, or `""`. */
  readonly basePath: string;
}

/** Work to do around the life of a server. Either hook may return a promise. */
export interface ServerHooks {
  /** Runs before the port opens. If it throws, `serve` rejects. */
  onStartup?(): unknown;
  /** Runs after the last request has finished. */
  onShutdown?(): unknown;
}

/** What `serve` runs: a function, or anything with a `fetch` method. */
export type ServerApp =
  | ((request: Request, connection: ServerConnection) => Response | Promise<Response>)
  | ServerHooks & {
    fetch(request: Request, connection: ServerConnection): Response | Promise<Response>;
  };

/** The reverse proxies in front of a server. */
export interface ProxyOptions {
  /** Whose forwarded headers count: addresses, CIDR ranges, `"loopback"` and `"private"`. */
  trusted: readonly string[];
  /** The prefix that the proxy strips from each path, such as `/shop`. */
  basePath?: string;
}

/** The routes that tell a supervisor or a load balancer how the server is. */
export interface HealthOptions {
  /** Answers 200 while the process serves. Default `/healthz`. */
  livePath?: string;
  /** Answers 200 while every check passes and no shutdown has begun. Default `/readyz`. */
  readyPath?: string;
  /** A check fails when it throws, returns `false` or outlasts `timeout`. */
  checks?: Readonly<Record<string, () => unknown>>;
  /** Milliseconds for each check. Default 2,000. */
  timeout?: number;
}

/** Limits on slow requests, in milliseconds. `Infinity` removes one that has a default. */
export interface ServerTimeouts {
  /** For a client that neither sends nor reads when it is its turn. Default 60,000. */
  idle?: number;
  /** For the whole of a request's headers to arrive. Default: `idle`. */
  headers?: number;
  /** For the next piece of a body that the application is waiting for. Gives 408. Default: `idle`. */
  body?: number;
  /** For the application to return a response. Gives 503 and aborts `request.signal`. */
  handler?: number;
}

/** Options of `serve`. */
export interface ServeOptions extends ServerHooks {
  /** Default 8000. With 0 the system picks a free port. */
  port?: number;
  /** Default `127.0.0.1`. Use `0.0.0.0` or `::` to accept other machines. */
  hostname?: string;
  /** The certificate chain and its private key, as PEM text. */
  tls?: { cert: string; key: string };
  /** The largest request body, in bytes. Default 32 MiB; `Infinity` for none. */
  bodyLimit?: number;
  /** Limits on stalled clients and slow handlers. */
  timeouts?: ServerTimeouts;
  /** Without it, forwarded headers are ignored. */
  proxy?: ProxyOptions;
  /** Adds the health and readiness routes. */
  health?: boolean | HealthOptions;
  /** How many processes serve; `"auto"` is one for each core. Default: this process alone. */
  workers?: number | "auto";
  /** Whether SIGTERM and SIGINT shut down gracefully and end the process. Default `true`. */
  signals?: boolean;
  /** Milliseconds to keep serving, while not ready, before a shutdown closes the port. Default 0. */
  shutdownDelay?: number;
  /** Milliseconds that a shutdown then waits for running requests. Default 10,000. */
  shutdownTimeout?: number;
  /** Receives the errors that nothing else handled. Default `console.error`. */
  onError?(error: unknown): void;
}

/** A server that is listening. */
export interface RunningServer extends AsyncDisposable {
  /** The origin, without a trailing slash: `http://127.0.0.1:8000`. */
  readonly url: string;
  /** The port, also when the system picked it. */
  readonly port: number;
  /** Shuts down gracefully. Further calls return the same promise. */
  close(): Promise<void>;
}
