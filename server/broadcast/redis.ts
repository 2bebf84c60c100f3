import { within } from "../deadline.ts";
import { ServerError } from "../server-error.ts";
import { MAX_DELAY, rangeCheck } from "../settings.ts";
import type { Broadcast } from "./broadcast.ts";
import { Hub } from "./hub.ts";

/** The part of a `redis` (node-redis) client that a broadcast uses. */
export interface RedisBroadcastClient {
  /** Whether commands can be sent now. */
  readonly isReady: boolean;
  /** Whether it is connected or still trying. */
  readonly isOpen: boolean;
  /** The client's settings, of which a broadcast reads `keyPrefix`. */
  readonly options?: object | undefined;
  /** A new client with the same settings. */
  duplicate(): RedisBroadcastClient;
  /** Opens the connection. */
  connect(): Promise<unknown>;
  /** Drops the connection. */
  destroy(): unknown;
  /** Reports failures and each new connection. */
  on(event: "error" | "ready", listener: (error: unknown) => void): unknown;
  /** PUBLISH. */
  publish(channel: string, message: string): Promise<unknown>;
  /** SUBSCRIBE. */
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  /** UNSUBSCRIBE. */
  unsubscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
}

/** Options of `redisBroadcast`. */
export interface RedisBroadcastOptions {
  /** Put before each channel's name, after the client's `keyPrefix`. Default `crax:`. */
  prefix?: string;
  /** Milliseconds to wait for Redis before failing with a 503. Default 2,000. */
  timeout?: number;
  /** Runs when subscriptions work again after an outage, during which messages were lost. */
  onReconnect?(): void;
  /** Receives connection errors and unreadable messages. Default `console.error`. */
  onError?(error: unknown): void;
}

const FORMAT = 1;

/**
 * A broadcast between processes. It publishes through your connected `client`, and opens one more
 * connection for its subscriptions, which `close` ends.
 */
export function redisBroadcast<T = string>(
  client: RedisBroadcastClient,
  options: RedisBroadcastOptions = {},
): Broadcast<T> {
  const { timeout = 2000, onReconnect, onError = console.error } = options;
  // The client prefixes only keys, but applications that keep their keys apart mean their messages too.
  const { keyPrefix } = (client.options ?? {}) as { keyPrefix?: unknown };
  const prefix = String(keyPrefix ?? "") + (options.prefix ?? "crax:");
  rangeCheck("create broadcast")({ timeout }, [1, MAX_DELAY]);
  let subscriber: RedisBroadcastClient | undefined;
  let connecting: Promise<unknown> | undefined;
  let closed = false;
  /** The last command for each channel: the client loses a subscription that overlaps its opposite. */
  const turns = new Map<string, Promise<unknown>>();

  function connect(): Promise<unknown> {
    if (closed || subscriber?.isOpen) return connecting!;
    subscriber = client.duplicate();
    let connections = 0;
    let reported = false;
    subscriber.on("error", (error) => {
      if (!reported && !closed) onError(error);
      reported = true;
    });
    subscriber.on("ready", () => {
      reported = false;
      if (connections++ > 0) onReconnect?.();
    });
    return connecting = subscriber.connect();
  }

  function inTurn(channel: string, command: () => Promise<unknown>): Promise<unknown> {
    const result = (turns.get(channel) ?? Promise.resolve()).then(command);
    const turn: Promise<unknown> = result.catch(() => {}).then(() =>
      turns.get(channel) === turn && turns.delete(channel)
    );
    turns.set(channel, turn);
    return result;
  }

  /** Fails at once while Redis is down, where the client would queue the command instead. */
  async function attempt(action: string, command: () => Promise<unknown>): Promise<void> {
    function late(): never {
      throw new Error(`No answer after ${timeout} ms`);
    }
    try {
      if (!client.isReady) throw new Error("The client is not connected");
      await within(command(), { milliseconds: timeout, late });
    } catch (cause) {
      throw new ServerError(503, `Cannot ${action}: Redis is unavailable`, { cause });
    }
  }

  return new Hub<T>({
    send: (channel, json) =>
      attempt("publish", () => client.publish(prefix + channel, `{"v":${FORMAT},"data":${json}}`)),

    listen(channel, deliver) {
      const name = prefix + channel;
      function listener(text: string): void {
        const envelope = parseEnvelope(text);
        if (envelope) deliver(envelope.data);
        else {onError(
            new Error(`Cannot read a message on "${name}": it is not in format ${FORMAT}`),
          );}
      }
      const join = () => connect().then(() => subscriber!.subscribe(name, listener));
      const leave = async () => subscriber?.isOpen && await subscriber.unsubscribe(name, listener);
      return {
        ready: attempt("subscribe", () => inTurn(name, join)),
        // A failure here is an outage, which the connection reports.
        stop: () => void inTurn(name, leave).catch(() => {}),
      };
    },

    close() {
      closed = true;
      if (subscriber?.isOpen) subscriber.destroy();
    },
  });
}

function parseEnvelope(text: string): { data: unknown } | undefined {
  try {
    const envelope = JSON.parse(text);
    return envelope.v === FORMAT && "data" in envelope ? envelope : undefined;
  } catch {
    return undefined;
  }
}
