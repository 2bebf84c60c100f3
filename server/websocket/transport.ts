/** A text message or a binary one. */
export type SocketMessage = string | Uint8Array<ArrayBuffer>;

/** Bun takes one limit for the whole server, so no route can allow more than this. */
export const MAX_MESSAGE_SIZE = 16 * 1024 * 1024;

/** How long a peer has to take the rest of the data and answer a close, before it is dropped. */
export const CLOSE_GRACE = 5000;

/** An open WebSocket of the runtime. Deno pings by itself and cannot drop a connection. */
export interface Transport {
  send(data: string | Uint8Array): unknown;
  close(code: number, reason: string): void;
  buffered(): number;
  ping?(): void;
  terminate?(): void;
}

/** What the runtime tells the socket. */
export interface SocketEvents {
  message(data: SocketMessage): void;
  /** The runtime itself has refused a message for its size. */
  oversized(): void;
  pong(): void;
  closed(code: number, reason: string): void;
}

/** An accepted handshake that waits for the middleware around it to finish. */
export interface UpgradePlan {
  protocol: string;
  maxMessageSize: number;
  pingInterval: number;
  open(transport: Transport): SocketEvents;
}
