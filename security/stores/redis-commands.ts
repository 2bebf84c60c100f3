import { SecurityError } from "../error.ts";
import { checkOptionNames, checkPositiveIntegers } from "../options.ts";

/** What the stores use of a client from `createClient()` of the `redis` package. */
export interface RedisStoreClient {
  /** Whether the client is connected. */
  readonly isReady: boolean;
  /** The client's settings, of which the stores read `keyPrefix`. */
  readonly options?: object | undefined;
  /** Sends one command. */
  sendCommand(command: string[], options: { abortSignal: AbortSignal }): Promise<unknown>;
}

/** Options of the Redis stores. */
export interface RedisStoreOptions {
  /** Goes in front of each key, after the client's `keyPrefix`. Default: `crax:session:` or `crax:rate:`. */
  readonly prefix?: string;
  /** Milliseconds to wait for an answer before the request gets a 503. Default: 1,000. */
  readonly timeout?: number;
  /** Gets the cause of the first failure after each success. Default: `console.error`. */
  readonly onError?: (error: unknown) => void;
}

/** The client applies its `keyPrefix` to its own methods, but not to a command sent as it is. */
export function keyPrefixOf(client: RedisStoreClient): string {
  return String((client.options as { keyPrefix?: unknown } | undefined)?.keyPrefix ?? "");
}

/** Sends commands that fail at once, with a 503, while Redis is away. */
export function redisCommands(
  client: RedisStoreClient,
  { store, options, more = "" }: { store: string; options: RedisStoreOptions; more?: string },
): (...command: string[]) => Promise<unknown> {
  const owner = `the Redis ${store} store`;
  checkOptionNames(options, owner, `prefix timeout onError ${more}`.trim());
  const { timeout = 1000, onError = (error) => console.error(`Cannot use ${owner}:`, error) } =
    options;
  checkPositiveIntegers({ timeout }, owner);
  if (typeof client?.sendCommand !== "function" || typeof client.isReady !== "boolean") {
    throw new TypeError(`Cannot set up ${owner}: the client is not from createClient() of "redis"`);
  }
  let overdue = 0;
  let isFailing = false;

  function send(command: string[]): Promise<unknown> {
    // The client would queue the command until it reconnects, and run it long after the request.
    if (!client.isReady) throw new Error("Redis is not connected");
    // Answers come in order, so a new command could only pile up behind a late one.
    if (overdue > 0) throw new Error("Redis has not answered an earlier command");
    return new Promise((resolve, reject) => {
      const controller = new AbortController();
      const reply = client.sendCommand(command, { abortSignal: controller.signal });
      const timer = setTimeout(() => {
        overdue++;
        reject(new Error(`Redis has not answered in ${timeout} ms`));
        controller.abort();
      }, timeout);
      reply.then(resolve, reject).finally(() => {
        if (controller.signal.aborted) overdue--;
        else clearTimeout(timer);
      });
    });
  }

  return async (...command) => {
    try {
      const reply = await send(command);
      isFailing = false;
      return reply;
    } catch (cause) {
      if (!isFailing) onError(cause);
      isFailing = true;
      const message = `Cannot answer now: the ${store} store is unavailable`;
      throw new SecurityError(503, message, { headers: { "retry-after": "1" }, cause });
    }
  };
}
