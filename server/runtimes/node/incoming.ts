import { IncomingMessage } from "node:http";

/** Takes a whole body. */
export interface Receiver {
  readonly chunks: Uint8Array[];
  /** Called once, when the body has ended or the client has left. */
  done(isComplete: boolean): void;
}

/** Node's request, with the few things that this adapter changes about it. */
export class Incoming extends IncomingMessage {
  declare offersUpgrade: boolean;
  /** Gets the body straight from the parser, which spares it the stream's events and ticks. */
  receiver: Receiver | undefined;
  /** Set while the application waits for more of the body. */
  failRead: ((error: Error) => void) | undefined;

  /** Keeps other upgrades, such as `h2c`, ordinary requests whose bodies Node still parses. */
  get upgrade(): boolean {
    return this.offersUpgrade && (this.method === "CONNECT" ||
      this.method === "GET" && this.headers.upgrade?.toLowerCase() === "websocket");
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }

  override push(chunk: Uint8Array | null, encoding?: BufferEncoding): boolean {
    if (chunk === null) this.#release(true);
    if (!this.receiver) return super.push(chunk, encoding);
    this.receiver.chunks.push(chunk!);
    return true;
  }

  override _destroy(error: Error | null, callback: (error?: Error | null) => void): void {
    this.#release(false);
    super._destroy(error, callback);
  }

  #release(isComplete: boolean): void {
    const { receiver } = this;
    // An idle connection keeps its last request, and must not keep the body with it.
    this.receiver = this.failRead = undefined;
    receiver?.done(isComplete);
  }
}
