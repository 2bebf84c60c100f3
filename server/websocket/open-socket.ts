import { Buffer } from "node:buffer";
import { delay } from "../deadline.ts";
import { Queue } from "../queue.ts";
import type { SocketLimits } from "./options.ts";
import type { ServerSocket, SocketClosure } from "./socket.ts";
import { CLOSE_GRACE, type SocketEvents, type SocketMessage, type Transport } from "./transport.ts";

/** What a queued message costs beyond its content, so that empty ones cannot pile up for free. */
const MESSAGE_OVERHEAD = 32;
const MAX_REASON_BYTES = 123;

/** The one WebSocket API, with its limits and heartbeat, over any runtime's transport. */
export class OpenSocket implements ServerSocket {
  readonly protocol: string;
  readonly closed: Promise<SocketClosure>;
  /** Resolves when the closing handshake is over too. */
  readonly gone: Promise<void>;
  readonly events: SocketEvents;
  readonly #transport: Transport;
  readonly #limits: SocketLimits;
  readonly #inbox = new Queue<SocketMessage>();
  readonly #controller = new AbortController();
  #resolveClosed!: (closure: SocketClosure) => void;
  #resolveGone!: () => void;
  #open = true;
  #queuedBytes = 0;
  #heard = true;
  #heartbeat: ReturnType<typeof setInterval> | undefined;
  #grace: ReturnType<typeof setTimeout> | undefined;

  constructor(transport: Transport, limits: SocketLimits & { protocol: string }) {
    this.#transport = transport;
    this.#limits = limits;
    this.protocol = limits.protocol;
    this.closed = new Promise((resolve) => this.#resolveClosed = resolve);
    this.gone = new Promise((resolve) => this.#resolveGone = resolve);
    if (transport.ping && limits.pingInterval > 0) {
      this.#heartbeat = setInterval(() => this.#beat(), limits.pingInterval);
    }
    this.events = {
      message: (data) => this.#enqueue(data),
      oversized: () => this.close(1009, `Message over ${limits.maxMessageSize} bytes`),
      pong: () => void (this.#heard = true),
      closed: (code, reason) => {
        clearTimeout(this.#grace);
        this.#resolveGone();
        this.#finish({ code, reason });
      },
    };
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get bufferedAmount(): number {
    return this.#open ? this.#transport.buffered() : 0;
  }

  send(data: string | ArrayBuffer | ArrayBufferView): boolean {
    const payload = toPayload(data);
    if (this.bufferedAmount > this.#limits.maxSendQueue) this.close(1008, "Reading too slowly");
    if (this.#open) this.#transport.send(payload);
    return this.#open;
  }

  async drain(): Promise<void> {
    // Deno has no event for this, so all runtimes poll.
    for (let wait = 1; this.bufferedAmount > 0; wait = Math.min(wait * 2, 50)) await delay(wait);
  }

  async receive(): Promise<SocketMessage | undefined> {
    const { value } = await this.#inbox.take();
    if (value !== undefined) this.#queuedBytes -= Buffer.byteLength(value) + MESSAGE_OVERHEAD;
    return value;
  }

  async receiveText(): Promise<string | undefined> {
    const message = await this.receive();
    return typeof message === "object" ? this.#refuse("Expected text") : message;
  }

  async receiveBytes(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    const message = await this.receive();
    return typeof message === "string" ? this.#refuse("Expected bytes") : message;
  }

  [Symbol.asyncIterator](): AsyncIterator<SocketMessage> {
    return repeat(() => this.receive());
  }

  texts(): AsyncIterable<string> {
    return repeat(() => this.receiveText());
  }

  bytes(): AsyncIterable<Uint8Array<ArrayBuffer>> {
    return repeat(() => this.receiveBytes());
  }

  close(code = 1000, reason = ""): void {
    if (!this.#open) return;
    if (!isSendable(code)) throw new RangeError(`Cannot close socket: ${code} is not a close code`);
    const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES));
    reason = reason.slice(0, read);
    this.#inbox.clear();
    this.#finish({ code, reason });
    this.#grace = setTimeout(() => {
      this.#transport.terminate?.();
      this.#resolveGone();
    }, CLOSE_GRACE);
    this.#transport.close(code, reason);
  }

  #refuse(reason: string): undefined {
    this.#inbox.clear();
    this.close(1003, reason);
  }

  #enqueue(message: SocketMessage): void {
    if (!this.#open) return;
    this.#heard = true;
    const size = Buffer.byteLength(message);
    if (size > this.#limits.maxMessageSize) return this.events.oversized();
    if (this.#queuedBytes > this.#limits.maxReceiveQueue) {
      return this.close(1008, "Sending too fast");
    }
    this.#queuedBytes += size + MESSAGE_OVERHEAD;
    this.#inbox.push(message);
  }

  #beat(): void {
    if (!this.#heard) return this.#transport.terminate!();
    this.#heard = false;
    this.#transport.ping!();
  }

  #finish(closure: SocketClosure): void {
    if (!this.#open) return;
    this.#open = false;
    clearInterval(this.#heartbeat);
    this.#inbox.end();
    this.#resolveClosed(closure);
    this.#controller.abort();
  }
}

async function* repeat<T>(receive: () => Promise<T | undefined>): AsyncGenerator<T> {
  for (let message; (message = await receive()) !== undefined;) yield message;
}

function toPayload(data: string | ArrayBuffer | ArrayBufferView): string | Uint8Array {
  if (typeof data === "string") return data;
  // Copied, so that the caller may reuse its buffer while the message is still queued.
  if (data instanceof ArrayBuffer) return new Uint8Array(data.slice(0));
  if (ArrayBuffer.isView(data)) {
    return new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
  }
  throw new TypeError(`Cannot send message: expected a string or bytes, got ${typeof data}`);
}

function isSendable(code: number): boolean {
  const standard = code >= 1000 && code <= 1014 && (code < 1004 || code > 1006);
  return Number.isInteger(code) && (standard || (code >= 3000 && code <= 4999));
}
