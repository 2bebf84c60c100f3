import type { ClientAddress } from "../options.ts";
import { MAX_DELAY, nameCheck, rangeCheck } from "../settings.ts";
import { MAX_MESSAGE_SIZE } from "./transport.ts";

/** What a socket's handler gets as `info` when no route supplies a more exact type. */
export interface WebSocketInfo {
  /** Path parameters, from the router. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The query string, from the router. */
  readonly query: Pick<URLSearchParams, "get" | "getAll" | "has">;
  /** The request's state, from the router. */
  readonly state: object;
  /** The peer, or the client that a trusted proxy reports. */
  readonly client: ClientAddress | undefined;
}

/** Options of `websocket` and of a `WebSocketView`. */
export interface WebSocketOptions {
  /** The subprotocols spoken, best first. A client that offers only others is refused. */
  protocols?: readonly string[];
  /** Other origins whose pages may connect: a list, a test, or `"*"` for all. */
  origins?: readonly string[] | "*" | ((origin: string) => boolean);
  /** The largest incoming message, in bytes. Default 1 MiB, at most 16 MiB. */
  maxMessageSize?: number;
  /** Bytes that may wait for the handler to read them. Default 4 MiB. */
  maxReceiveQueue?: number;
  /** Bytes that may wait for the client to read them. Default 4 MiB. */
  maxSendQueue?: number;
  /** Milliseconds between pings, and the time to answer one. Default 20,000; 0 for none. */
  pingInterval?: number;
}

export type SocketLimits = Required<Omit<WebSocketOptions, "protocols" | "origins">>;

const MIB = 1024 * 1024;

export function toLimits(options: WebSocketOptions): SocketLimits {
  const {
    maxMessageSize = MIB,
    maxReceiveQueue = 4 * MIB,
    maxSendQueue = 4 * MIB,
    pingInterval = 20_000,
  } = options;
  nameCheck("define WebSocket")(
    options,
    "accept protocols origins maxMessageSize maxReceiveQueue maxSendQueue pingInterval",
  );
  const check = rangeCheck("define WebSocket");
  check({ maxMessageSize }, [1, MAX_MESSAGE_SIZE]);
  check({ maxReceiveQueue, maxSendQueue }, [1, Infinity]);
  check({ pingInterval }, [0, MAX_DELAY]);
  return { maxMessageSize, maxReceiveQueue, maxSendQueue, pingInterval };
}
