import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { clearInterval, setInterval } from "node:timers";

/** A connection closes once this many sweeps in a row, and one more, have found it idle. */
const SWEEPS = 5;

/** How much one connection is in use. */
export class Usage {
  unanswered = 0;
  idleSweeps = 0;

  /** Counts the request as answered once its response has ended. */
  releaseAfter(outgoing: ServerResponse): void {
    if (outgoing.writableEnded) this.unanswered--;
    else outgoing.once("close", () => this.unanswered--);
  }
}

/** Closes idle connections with one timer for all, where Node would make one for every request. */
export class KeepAlive {
  readonly #usages = new Map<Socket, Usage>();
  readonly #timer: ReturnType<typeof setInterval>;

  constructor(milliseconds: number) {
    this.#timer = setInterval(() => this.#sweep(), milliseconds / SWEEPS).unref();
  }

  /** Keeps the connection open for a request that has just arrived. */
  hold(socket: Socket): Usage {
    let usage = this.#usages.get(socket);
    if (!usage) {
      this.#usages.set(socket, usage = new Usage());
      socket.once("close", () => this.#usages.delete(socket));
    }
    usage.unanswered++;
    usage.idleSweeps = 0;
    return usage;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #sweep(): void {
    for (const [socket, usage] of this.#usages) {
      if (usage.unanswered > 0 || socket.writableLength > 0) usage.idleSweeps = 0;
      else if (++usage.idleSweeps > SWEEPS) socket.destroy();
    }
  }
}
