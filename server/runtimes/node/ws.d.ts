// The part of `ws` that the server uses; the package ships no types.
import type { EventEmitter } from "node:events";
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";

interface WebSocket extends EventEmitter {
  readonly bufferedAmount: number;
  send(data: string | Uint8Array): void;
  close(code: number, reason: string): void;
  terminate(): void;
  ping(): void;
}

export class WebSocketServer extends EventEmitter {
  constructor(options: object);
  handleUpgrade(
    incoming: IncomingMessage,
    socket: Socket,
    head: Uint8Array,
    opened: (socket: WebSocket) => void,
  ): void;
}
