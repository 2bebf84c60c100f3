import { DatabaseError } from "../errors.ts";

/** Lets one holder in at a time, in order of arrival, without blocking the event loop. */
export class Lock {
  isHeld = false;
  #waiting = new Set<() => void>();
  #timeout: number;
  #holder: string;

  constructor(timeout: number, holder: string) {
    this.#timeout = timeout;
    this.#holder = holder;
  }

  acquire(): Promise<void> | undefined {
    if (!this.isHeld) return void (this.isHeld = true);
    return new Promise((resolve, reject) => {
      const enter = () => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(enter);
        const state = `${this.#holder} still holds the database after ${this.#timeout} ms`;
        reject(
          new DatabaseError(`Cannot run the query: ${state}`, { code: "BUSY" }),
        );
      }, this.#timeout);
      this.#waiting.add(enter);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (!next) return void (this.isHeld = false);
    this.#waiting.delete(next);
    next();
  }

  async hold<T>(work: () => T | Promise<T>): Promise<T> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }
}
