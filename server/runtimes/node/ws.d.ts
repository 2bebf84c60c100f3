// The part of `ws` that the server uses; the package ships no types.
import type { EventEmitter } from "node:events";
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";

export class WebSocketServer extends EventEmitter {
  constructor(options: object);
  handleUpgrade(
    incoming: IncomingMessage,
    socket: Socket,
    head: Uint8Array,
    opened: (socket: never) => void,
  ): void;
}
