import type { Settings } from "../settings.ts";

/** What the requests of one server share: its settings and how far its shutdown has come. */
export class ServerState {
  readonly settings: Settings;
  readonly basePath: string;
  /** True from the start of a shutdown. */
  draining = false;
  /** Set just before the port closes: counts new requests and holds back their answers. */
  lull: { arrivals: number; over: Promise<void> } | undefined;
  readonly #endless = new Set<{ end(): void }>();
  #ended = false;
  #onEmpty: (() => void) | undefined;

  constructor(settings: Settings) {
    this.settings = settings;
    this.basePath = settings.proxy?.basePath?.replace(/\/$/, "") ?? "";
  }

  /**
   * Registers a socket or an event stream, which would never finish by itself. A shutdown calls
   * `end` and then waits until the returned function is called.
   */
  hold(end: () => void): () => void {
    const entry = { end };
    this.#endless.add(entry);
    if (this.#ended) queueMicrotask(end);
    return () => {
      this.#endless.delete(entry);
      if (this.#endless.size === 0) this.#onEmpty?.();
    };
  }

  endHeld(): void {
    this.#ended = true;
    for (const { end } of [...this.#endless]) end();
  }

  released(): Promise<void> {
    return new Promise((resolve) => this.#endless.size === 0 ? resolve() : this.#onEmpty = resolve);
  }
}
