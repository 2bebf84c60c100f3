import type { WebSocketInfo, WebSocketOptions } from "./options.ts";
import type { ServerSocket, SocketClosure } from "./socket.ts";
import type { SocketMessage } from "./transport.ts";
import { websocket, type WebSocketVerdict } from "./websocket.ts";

const VIEW_GUARDS = ["loginRequired", "staffOnly", "superuserOnly"];

/** The class form of `websocket`: route to a subclass, and each connection gets an instance. */
export class WebSocketView<I = WebSocketInfo> {
  /** Subprotocols, origins and limits. */
  static options: WebSocketOptions = {};
  /** Tells a router to send only GET here, and to leave the route out of OpenAPI. */
  static meta: { methods: readonly string[]; hidden: boolean } = { methods: ["GET"], hidden: true };

  /** The handshake. */
  readonly request: Request;
  /** The route's parameters, the request's state and the rest. */
  readonly info: I;
  #socket: ServerSocket | undefined;

  /** Called by `fetch`, once for each handshake. */
  constructor(request: Request, info: I) {
    this.request = request;
    this.info = info;
  }

  /** Makes the class a handler. */
  static fetch(request: Request, info?: unknown): Promise<Response> {
    let view: WebSocketView<unknown>;
    // Nothing reads these here, so the socket would be open to all.
    const guard = "accept" in this.options
      ? "options.accept"
      : VIEW_GUARDS.find((name) => Reflect.get(this, name));
    if (guard) {
      const advice = "use the route's middleware or the accept() method";
      throw new TypeError(`Cannot open ${this.name}: a socket has no "${guard}"; ${advice}`);
    }
    return websocket<unknown>((socket) => view.#run(socket), {
      ...this.options,
      accept: () => (view = new this(request, info)).accept(),
    })(request, info);
  }

  /** The open socket, from `connect` on. */
  get socket(): ServerSocket {
    if (!this.#socket) throw new Error("Cannot use the socket: it opens after accept() returns");
    return this.#socket;
  }

  /** Runs before the upgrade. Return `false` or a response to refuse it. */
  accept(): WebSocketVerdict | Promise<WebSocketVerdict> {}

  /** Runs when the socket opens. Messages wait until it has finished. */
  connect(): unknown {
    return undefined;
  }

  /** Runs for each message, one at a time and in order. */
  receive(_message: SocketMessage): unknown {
    return undefined;
  }

  /** Runs once after the socket has closed, even if `connect` or `receive` threw. */
  disconnect(_closure: SocketClosure): unknown {
    return undefined;
  }

  async #run(socket: ServerSocket): Promise<void> {
    this.#socket = socket;
    try {
      await this.connect();
      for await (const message of socket) await this.receive(message);
    } finally {
      // The loop ends only on a closed socket, so this takes effect only after an error.
      socket.close(1011, "Internal error");
      await this.disconnect(await socket.closed);
    }
  }
}
