import type { Stats } from "node:fs";
import { type DiskFile, isCurrent } from "./disk-file.ts";
import { SMALL_BODY } from "./send-file.ts";

/** A file of a static folder, with its response's headers. */
export interface StaticEntry {
  /** The folder that it was found in. */
  root: string;
  file: DiskFile;
  headers: Record<string, string>;
}

// A second write within one tick of the file system's clock would leave the times unchanged.
const SETTLING_TIME = 1000;
const ENTRY_OVERHEAD = 1024;

const cost = (stats: Stats) => stats.size + ENTRY_OVERHEAD;

/** Small files in memory, checked against the disk on every use. The oldest entry leaves first. */
export class FileCache {
  readonly #entries = new Map<string, StaticEntry>();
  readonly #capacity: number;
  #used = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(path: string): StaticEntry | undefined {
    const entry = this.#entries.get(path);
    if (entry === undefined || isCurrent(entry.file)) return entry;
    this.#remove(path);
  }

  accepts(stats: Stats): boolean {
    return stats.size <= SMALL_BODY && cost(stats) <= this.#capacity &&
      Date.now() - stats.ctimeMs > SETTLING_TIME;
  }

  add(entry: StaticEntry): void {
    this.#remove(entry.file.path);
    this.#entries.set(entry.file.path, entry);
    this.#used += cost(entry.file.stats);
    for (const path of this.#entries.keys()) {
      if (this.#used <= this.#capacity) break;
      this.#remove(path);
    }
  }

  #remove(path: string): void {
    const entry = this.#entries.get(path);
    if (entry === undefined) return;
    this.#used -= cost(entry.file.stats);
    this.#entries.delete(path);
  }
}
