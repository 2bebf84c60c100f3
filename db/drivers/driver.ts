import type { Parameter } from "../values/encode.ts";
import type { ResultHints, Row } from "../values/rows.ts";

export interface Statement {
  sql: string;
  parameters: Parameter[];
  hints?: ResultHints;
  /** Whether it may stay prepared: it will come again, and its result columns cannot change. */
  reusable?: boolean;
  /** Whether it reads one row at most, so that SQLite need not look for a second. */
  single?: boolean;
}

export interface Result {
  rows: Row[];
  /** The rows that a write matched, changed or not. */
  affected: number;
  /** The generated key, on MySQL. */
  insertId?: number | string;
}

/** Runs statements: a pool, one connection, or a transaction. */
export interface Runner {
  /** SQLite answers without a promise when it need not wait. */
  run(statement: Statement): Result | Promise<Result>;
  /** Gives the rows in batches of about `size`. */
  stream(statement: Statement, size: number): AsyncIterable<Row[]>;
}

/** One session, held until it is released. */
export interface Connection extends Runner {
  /** Runs statements that have no parameters. */
  script(sql: string): void | Promise<void>;
  /** Gives the session back, or ends it when its state is in doubt. */
  release(isBroken?: boolean): void | Promise<void>;
}

export interface DedicatedSession extends Connection {
  /** Takes the lock of migrations until the session is released. SQLite locks in `begin`. */
  tryLock?(): Promise<boolean>;
}

export interface Driver extends Runner {
  acquire(): Promise<Connection>;
  /** A session outside the pool, which ends on release. */
  dedicated(): Promise<DedicatedSession>;
  /** Hears the notifications of a channel, where the engine has them. */
  listen?(channel: string, hear: (payload: string) => void): Promise<{ unlisten(): Promise<void> }>;
  close(): Promise<void>;
}

export const STREAM_BATCH = 1000;

// A PostgreSQL stream waits for its consumer, who may be slower than a transaction may stay idle.
export const BEGIN_STREAM = "begin read only; set local idle_in_transaction_session_timeout = 0";

/** Whether SQL written by a user may stay prepared: the meaning of `*` changes with the table. */
export function isReusable(sql: string): boolean {
  return sql.length < 10_000 && !/\*(?!\))/.test(sql);
}
