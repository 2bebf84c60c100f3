import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { clearInterval, setInterval } from "node:timers";
import { stalled } from "../../requests/body-errors.ts";
import type { ServerError } from "../../server-error.ts";
import type { Settings } from "../../settings.ts";
import type { Incoming } from "./incoming.ts";

const SWEEPS = 20;
/** A proxy with the same limit gives up a connection first, and never reuses one as it closes. */
const GRACE = 1.05;

interface Handle {
  _parent?: Handle;
  bytesWritten?: number;
  writeQueueSize?: number;
}

/** What one connection is doing. */
export class Usage {
  unanswered = 0;
  /** The latest request, while its body may be on its way. */
  receiving: { outgoing: ServerResponse; bodyFailure: ServerError | undefined } | undefined;
  traffic = 0;
  silence = 0;

  /** Counts the request as answered once its response has ended. */
  releaseAfter(outgoing: ServerResponse): void {
    if (outgoing.writableEnded) this.unanswered--;
    else outgoing.once("close", () => this.unanswered--);
  }
}

/** Drops silent clients with one timer for all, where Node would set one for every read and write. */
export class Stalls {
  readonly #usages = new Map<Socket, Usage>();
  readonly #settings: Settings;
  readonly #interval: number;
  readonly #timer: ReturnType<typeof setInterval> | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#interval = Math.max(20, Math.min(settings.idleTimeout, settings.bodyTimeout) / SWEEPS);
    if (this.#interval === Infinity) return;
    this.#timer = setInterval(() => this.#sweep(), this.#interval).unref();
  }

  watch(socket: Socket): Usage {
    let usage = this.#usages.get(socket);
    if (!usage) {
      this.#usages.set(socket, usage = new Usage());
      socket.once("close", () => this.#usages.delete(socket));
    }
    return usage;
  }

  /** For a WebSocket, which keeps its own heartbeat. */
  forget(socket: Socket): void {
    this.#usages.delete(socket);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #sweep(): void {
    const { idleTimeout, bodyTimeout } = this.#settings;
    for (const [socket, usage] of this.#usages) {
      const incoming = usage.receiving?.outgoing.req as Incoming | undefined;
      if (incoming?.complete) usage.receiving = undefined;
      const isBodyDue = usage.receiving !== undefined && incoming!.failRead !== undefined;
      const isIdle = socket.writableLength > 0 || usage.unanswered === 0 && !isBodyDue;
      const traffic = socket.bytesRead + bytesSent(socket);
      const isSilent = (isBodyDue || isIdle) && traffic === usage.traffic;
      usage.traffic = traffic;
      usage.silence = isSilent ? usage.silence + this.#interval : 0;

      if (isIdle && usage.silence >= idleTimeout * GRACE) socket.destroy();
      else if (isBodyDue && usage.silence > bodyTimeout) {
        incoming!.failRead!(usage.receiving!.bodyFailure = stalled(bodyTimeout));
        incoming!.failRead = undefined;
      }
    }
  }
}

/** The socket counts only whole writes, and one large write can take a slow client hours. */
function bytesSent(socket: Socket): number {
  const outer = (socket as { _handle?: Handle })._handle;
  const { bytesWritten, writeQueueSize = 0 } = outer?._parent ?? outer ?? {};
  return bytesWritten === undefined
    ? socket.bytesWritten - socket.writableLength
    : bytesWritten - writeQueueSize;
}
