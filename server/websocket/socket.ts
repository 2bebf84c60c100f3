import type { SocketMessage } from "./transport.ts";

/** How a socket ended. 1006 means that the connection was lost without a goodbye. */
export interface SocketClosure {
  /** The close code, from whichever side closed first. */
  readonly code: number;
  /** The text that came with it, or `""`. */
  readonly reason: string;
}

/** An open WebSocket. Iterating yields each message until it closes. */
export interface ServerSocket extends AsyncIterable<SocketMessage> {
  /** The agreed subprotocol, or `""`. */
  readonly protocol: string;
  /** Fires when the socket closes, from either side. */
  readonly signal: AbortSignal;
  /** Resolves when the socket closes. Never rejects. */
  readonly closed: Promise<SocketClosure>;
  /** Bytes that were sent and have not yet left this process. */
  readonly bufferedAmount: number;
  /** Queues a message. Returns `false`, and sends nothing, when the socket is closed. */
  send(data: string | ArrayBuffer | ArrayBufferView): boolean;
  /** Resolves when what was sent has left this process, or the socket has closed. */
  drain(): Promise<void>;
  /** The next message, or `undefined` once the socket is closed. */
  receive(): Promise<SocketMessage | undefined>;
  /** Like `receive`, but a binary message closes the socket with 1003. */
  receiveText(): Promise<string | undefined>;
  /** Like `receive`, but a text message closes the socket with 1003. */
  receiveBytes(): Promise<Uint8Array<ArrayBuffer> | undefined>;
  /** Yields what `receiveText` gives. */
  texts(): AsyncIterable<string>;
  /** Yields what `receiveBytes` gives. */
  bytes(): AsyncIterable<Uint8Array<ArrayBuffer>>;
  /** Closes the socket, by default with 1000. Further calls do nothing. */
  close(code?: number, reason?: string): void;
}
