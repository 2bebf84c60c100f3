import type { DatabaseSync, SQLInputValue, StatementSync } from "node:sqlite";
import { readRows, remember, type Row, type RowReader, rowReader } from "../values/rows.ts";
import type { Result, Statement } from "./driver.ts";
import { danglingColumns } from "./sqlite-references.ts";
import { declaredType, decoder, defineFunctions, needsBigInts } from "./sqlite-values.ts";

interface Prepared {
  statement: StatementSync;
  hintsKey: string | undefined;
  /** Missing when the statement gives no rows. */
  read: RowReader | undefined;
  isWrite: boolean;
  /** Whether it reads by declared types, which a migration may change. */
  followsSchema: boolean;
}

/** Errs towards "writes", which only costs a wait for the writer. */
export function onlyReads(sql: string): boolean {
  return /^\s*select\b/i.test(sql) ||
    /^\s*with\b/i.test(sql) && !/\b(insert|update|delete|replace)\b/i.test(sql);
}

/** One open SQLite handle with its prepared statements. */
export class SqliteSession {
  #handle: DatabaseSync;
  #prepared = new Map<string, Prepared>();
  /** For each open stream, a function that reads the rest of it into memory. */
  #drains = new Set<() => void>();
  #readVersion: StatementSync | undefined;
  #version: unknown;

  constructor(handle: DatabaseSync) {
    this.#handle = handle;
    defineFunctions(handle);
  }

  /** Until it runs a statement, a handle describes results by the schema that it last saw. */
  #noticeMigrations(): void {
    this.#readVersion ??= this.#handle.prepare("pragma schema_version");
    const version = this.#readVersion.get()!.schema_version;
    if (version === this.#version) return;
    this.#version = version;
    this.#prepared.clear();
    this.#handle.exec("select 1 from sqlite_master limit 1");
  }

  #prepare({ sql, hints }: Statement): Prepared {
    // Every runtime has the method, and not every version of Node's types does.
    const statement = this.#handle.prepare(sql) as StatementSync & {
      setReturnArrays(enabled: boolean): void;
    };
    const columns = statement.columns();
    const types = columns.map(({ name, type }) => hints?.types.get(name) ?? declaredType(type));
    const readsBigInts = types.some(needsBigInts);
    statement.setReadBigInts(readsBigInts || columns.length === 0);
    statement.setReturnArrays(true);
    const plans = columns.map(({ name }, at) => [name, decoder(types[at], readsBigInts)] as const);
    return {
      statement,
      hintsKey: hints?.key,
      followsSchema: columns.some(({ name }) => !hints?.types.has(name)),
      read: columns.length ? rowReader(plans, "array") : undefined,
      isWrite: /^\s*(insert|update|delete|replace|with)\b/i.test(sql) &&
        !onlyReads(sql),
    };
  }

  run(query: Statement): Result {
    try {
      return this.#run(query);
    } catch (error) {
      if (error instanceof Error && error.message.includes("FOREIGN KEY constraint failed")) {
        try {
          Object.assign(error, { dangling: danglingColumns(this.#handle, query) });
        } catch { /* The error then names no column. */ }
      }
      throw error;
    }
  }

  #run(query: Statement): Result {
    // An open cursor sees its own handle's writes, so it could meet a row again or never end.
    if (this.#drains.size && !onlyReads(query.sql)) this.#drains.forEach((drain) => drain());
    let prepared = query.reusable ? this.#prepared.get(query.sql) : undefined;
    if (!prepared || prepared.followsSchema) {
      this.#noticeMigrations();
      prepared &&= this.#prepared.get(query.sql);
    }
    if (!prepared || prepared.hintsKey !== query.hints?.key) {
      prepared = this.#prepare(query);
      if (query.reusable) remember(this.#prepared, query.sql, prepared);
    }
    const { statement, read, isWrite } = prepared;
    const parameters = query.parameters as SQLInputValue[];
    if (!read) {
      const { changes } = statement.run(...parameters);
      // After any other statement, `changes` still tells of the write before it.
      return {
        rows: [],
        affected: isWrite || /^\s*(--|\/\*)/.test(query.sql) ? Number(changes) : 0,
      };
    }
    if (query.single) {
      const row = statement.get(...parameters);
      return { rows: row ? [read(row as never)] : [], affected: 0 };
    }
    const rows = readRows(statement.all(...parameters), read);
    return { rows, affected: isWrite ? rows.length : 0 };
  }

  async *stream(query: Statement, size: number): AsyncGenerator<Row[]> {
    this.#noticeMigrations();
    const prepared = this.#prepare(query);
    let rows: Iterator<unknown> = prepared.statement.iterate(
      ...query.parameters as SQLInputValue[],
    );
    const drain = () => {
      this.#drains.delete(drain);
      rows = [...rows as IterableIterator<unknown>].values();
    };
    this.#drains.add(drain);
    let batch: Row[] = [];
    try {
      for (let next; !(next = rows.next()).done;) {
        if (batch.push(prepared.read!(next.value as never)) < size) continue;
        yield batch;
        batch = [];
        // Reading never waits, so other requests would not get a turn until the end.
        await new Promise((resolve) => setTimeout(resolve));
      }
    } finally {
      this.#drains.delete(drain);
      rows.return?.();
    }
    if (batch.length) yield batch;
  }

  script(sql: string): void {
    this.#handle.exec(sql);
  }

  forgetStatements(): void {
    this.#prepared.clear();
  }

  close(): void {
    this.#prepared.clear();
    this.#handle.close();
  }
}
