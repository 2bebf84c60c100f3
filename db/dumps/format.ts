import { MigrationError } from "../migrations/error.ts";
import type { ColumnKind, Engine } from "../schema/table.ts";

// A dump is JSON Lines: a header, then for each table a line that names it and a list for each of
// its rows, then a line that marks the end.

export const FORMAT = 1;

export interface DumpedTable {
  database: string;
  table: string;
  /** Of the database that it came from. */
  engine: Engine;
  columns: { name: string; kind: ColumnKind }[];
  rows: number;
  /** The highest key that the database has handed out, which may belong to a deleted row. */
  counter?: string;
}

export interface Header {
  crax: "dump";
  format: number;
  tables: DumpedTable[];
}

export const END = '{"end":true}';

export function openingOf({ database, table }: DumpedTable): string {
  return JSON.stringify({ database, table });
}

export function failLoad(problem: string, cause?: unknown): never {
  throw new MigrationError(`Cannot load the dump: ${problem}. Nothing was loaded`, { cause });
}

function isTable(entry: Partial<DumpedTable> | null): boolean {
  return typeof entry?.database === "string" && typeof entry.table === "string" &&
    Number.isSafeInteger(entry.rows) && /^-?\d{1,20}$/.test(entry.counter ?? "0") &&
    Array.isArray(entry.columns) && entry.columns.every((each) => typeof each?.name === "string");
}

/** A project's modules or its task runner may have printed this many lines before the dump. */
const MAX_NOISE = 100;

/** Reads a dump's lines in turn, and knows which one it is at. */
export class DumpReader {
  line = 0;
  readonly #batches: AsyncIterator<string[]>;
  #batch: string[] = [];
  #at = 0;

  constructor(batches: AsyncIterable<string[]>) {
    this.#batches = batches[Symbol.asyncIterator]();
  }

  async #next(): Promise<string | undefined> {
    while (this.#at === this.#batch.length) {
      const { done, value } = await this.#batches.next();
      if (done) return undefined;
      this.#batch = value, this.#at = 0;
    }
    this.line++;
    return this.#batch[this.#at++]!.trim();
  }

  #parse(text: string | undefined): unknown {
    if (text === undefined) failLoad(`it ends too early, after line ${this.line}`);
    try {
      return JSON.parse(text);
    } catch {
      failLoad(`line ${this.line} is not JSON`);
    }
  }

  async header(): Promise<Header> {
    let text;
    do text = await this.#next(); while (
      text?.startsWith('{"crax":') === false && this.line < MAX_NOISE
    );
    if (!text?.startsWith('{"crax":')) failLoad("it was not written by dumpdata");
    const header = this.#parse(text) as Header;
    if (header.format > FORMAT) {
      failLoad(`it has format ${header.format}, and this release reads up to ${FORMAT}`);
    }
    if (
      header.format !== FORMAT || !Array.isArray(header.tables) || !header.tables.every(isTable)
    ) {
      failLoad("its header is damaged");
    }
    return header;
  }

  /** Passes a line that holds no row. */
  async expect(wanted: string): Promise<void> {
    if (JSON.stringify(this.#parse(await this.#next())) === wanted) return;
    failLoad(`line ${this.line} should be ${wanted}, by the header's count of rows`);
  }

  async row({ table, columns }: DumpedTable): Promise<unknown[]> {
    const cells = this.#parse(await this.#next());
    if (Array.isArray(cells) && cells.length === columns.length) return cells;
    failLoad(`line ${this.line} is not a row of "${table}", by the header's columns and count`);
  }

  async skip(table: DumpedTable): Promise<void> {
    await this.expect(openingOf(table));
    for (let left = table.rows; left > 0; left--) await this.row(table);
  }

  /** Reads to the end, where a compressed file has its checksum. */
  async finish(): Promise<void> {
    await this.expect(END);
    for (let text; (text = await this.#next()) !== undefined;) {
      if (text[0] === "{" || text[0] === "[") {
        failLoad(`it goes on after its end, at line ${this.line}`);
      }
    }
  }
}
