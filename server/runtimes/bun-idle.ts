import { clearInterval, setImmediate, setInterval } from "node:timers";
import { sendQueues } from "./send-queues.ts";

/** What the timer needs of Bun's server. */
export interface TimedServer {
  port: number;
  pendingRequests: number;
  /** Gives `null` once the response has been sent. */
  requestIP(request: Request): { address: string; port: number } | null;
  timeout(request: Request, seconds: number): void;
}

const SWEEPS = 12;

/** Bun's `idleTimeout` that never fires before `milliseconds`: its clock ticks every 4 s. */
export function idleSeconds(milliseconds: number): number {
  const seconds = Math.ceil(milliseconds / 1000) + 5;
  return seconds <= 255 ? seconds : 0;
}

/**
 * Bun's timer runs whichever side is silent. This stops it while a handler works, and keeps winding
 * it for a response under way, unless the client has stopped reading.
 */
export class IdleTimer {
  readonly #server: TimedServer;
  readonly #seconds: number;
  readonly #sweeper: ReturnType<typeof setInterval>;
  /** Answered in this turn. Nearly all are sent by its end. */
  #answered: Request[] = [];
  /** Each response under way, with the bytes that waited for its client at the last sweep. */
  readonly #sending = new Map<Request, number>();
  #isSweeping = false;

  constructor(server: TimedServer, milliseconds: number) {
    this.#server = server;
    this.#seconds = idleSeconds(milliseconds);
    const interval = Math.max(100, milliseconds / SWEEPS);
    this.#sweeper = setInterval(() => this.#sweep(), interval).unref();
  }

  pause(request: Request): void {
    this.#server.timeout(request, 0);
  }

  resume(request: Request): void {
    this.#server.timeout(request, this.#seconds);
  }

  /** For a response that may be a stream. Asking Bun whether it is one would slow or change it. */
  follow(request: Request): void {
    if (this.#answered.push(request) === 1) setImmediate(this.#keepUnsent);
  }

  stop(): void {
    clearInterval(this.#sweeper);
  }

  readonly #keepUnsent = (): void => {
    const answered = this.#answered;
    this.#answered = [];
    if (this.#server.pendingRequests === 0) return;
    for (const request of answered) {
      if (this.#server.requestIP(request)) this.#sending.set(request, 0);
    }
  };

  async #sweep(): Promise<void> {
    if (this.#sending.size === 0 || this.#isSweeping) return;
    this.#isSweeping = true;
    const queues = await sendQueues(this.#server.port);
    this.#isSweeping = false;
    for (const [request, before] of this.#sending) {
      const client = this.#server.requestIP(request);
      if (!client) {
        this.#sending.delete(request);
        continue;
      }
      const queued = queues.get(client.port) ?? 0;
      this.#sending.set(request, queued);
      if (queued === 0 || queued !== before) this.resume(request);
    }
  }
}
