import type { Connection as Client, FieldPacket, ResultSetHeader } from "mysql2";
import {
  readRows,
  remember,
  type ResultHints,
  type Row,
  type RowReader,
  rowReader,
} from "../values/rows.ts";
import type { Connection, Result, Statement } from "./driver.ts";
import { decoder } from "./mysql-values.ts";

function plan(
  fields: FieldPacket[],
  hints: ResultHints | undefined,
): RowReader {
  return rowReader(
    fields.map((
      field,
    ) => [field.name, decoder(field, hints?.types.get(field.name))]),
    "array",
  );
}

const plans = new Map<string, { key: string; columns: number; read: RowReader }>();

function cachedPlan(
  { sql, hints, reusable }: Statement,
  fields: FieldPacket[],
): RowReader {
  // The same text can give other types in another database, unless the hints fix them all.
  if (!reusable || hints?.types.size !== fields.length) {
    return plan(fields, hints);
  }
  // A migration may change a column's type under the same hints.
  let columns = 0;
  for (const { columnType } of fields) columns = columns * 257 + columnType! | 0;
  const known = plans.get(sql);
  if (known?.key === hints.key && known.columns === columns) return known.read;
  return remember(plans, sql, { key: hints.key, columns, read: plan(fields, hints) }).read;
}

// The server gives up on preparing a statement again when its tables keep changing.
const NEEDS_PREPARING = 1615;

// While a stream's consumer works, the server waits to write or, having written all, for a command.
// The seconds are the most that it takes on every system.
const BE_PATIENT = "set net_write_timeout = 2147483, wait_timeout = 2147483";
const END_PATIENCE = "set net_write_timeout = default, wait_timeout = default";

/** Values always travel apart from the SQL, so no setting of the server can undo their escaping. */
export function runOn(client: Client, statement: Statement, mayRetry = true): Promise<Result> {
  const { sql, parameters, reusable } = statement;
  const isPrepared = reusable || parameters.length > 0;
  return new Promise((resolve, reject) => {
    const done = (
      error: Error | null,
      result: unknown,
      fields: FieldPacket[],
    ) => {
      try {
        if (isPrepared && !reusable && !(error as { fatal?: boolean })?.fatal) {
          client.unprepare(sql);
        }
        if (error && mayRetry && (error as { errno?: number }).errno === NEEDS_PREPARING) {
          client.unprepare(sql);
          return resolve(runOn(client, statement, false));
        }
        if (error) return reject(error);
        if (Array.isArray(result)) {
          return resolve({
            rows: readRows(result, cachedPlan(statement, fields)),
            affected: 0,
          });
        }
        const { affectedRows, insertId } = result as ResultSetHeader;
        resolve({ rows: [], affected: Number(affectedRows), insertId });
      } catch (failure) {
        reject(error ?? failure);
      }
    };
    if (isPrepared) client.execute(sql, parameters as never, done);
    else client.query(sql, done);
  });
}

export function scriptOn(client: Client, sql: string): Promise<void> {
  return new Promise((resolve, reject) => {
    client.query(sql, (error) => error ? reject(error) : resolve());
  });
}

export interface MysqlSession extends Connection {
  /** Reads the last stream into memory, and rejects if the server failed it. */
  finishStream(): Promise<void>;
}

/** `release` hears whether the session is unfit for another user. */
export function mysqlSession(
  client: Client,
  release: Connection["release"],
): MysqlSession {
  // A session answers one statement at a time, so the next one makes a stream read to its end.
  let drain: (() => void) | undefined;
  let outcome: Promise<unknown> | undefined;

  async function* stream(
    statement: Statement,
    size: number,
  ): AsyncGenerator<Row[]> {
    drain?.();
    let batch: unknown[] = [];
    let read: RowReader;
    let failure: unknown;
    let state = "paced" as "paced" | "draining" | "abandoned" | "ended";
    let wake = () => {};
    let tell: (failure: unknown) => void;
    outcome = new Promise((resolve) => tell = resolve);
    const end = (error?: unknown) => {
      failure ??= error;
      state = "ended";
      client.off("error", end);
      tell(failure);
      wake();
    };
    const stopPacing = (next: typeof state) => {
      if (state === "ended" || state === "abandoned") return;
      state = next;
      client.resume();
    };
    drain = () => stopPacing("draining");
    client.on("error", end);
    client.query(BE_PATIENT, () => {});
    client.execute(statement.sql, statement.parameters as never)
      .on(
        "fields",
        (fields: unknown) => read = plan(fields as FieldPacket[] ?? [], statement.hints),
      )
      .on("result", (row: unknown) => {
        if (
          state === "abandoned" || !Array.isArray(row) || batch.push(row) < size
        ) return;
        if (state === "paced") client.pause();
        wake();
      })
      .on("error", end)
      .on("end", () => end());
    client.query(END_PATIENCE, () => {});
    try {
      while (state !== "ended" || batch.length) {
        if (state !== "ended" && batch.length < size) {
          const woken = new Promise<void>((resolve) => wake = resolve);
          client.resume();
          await woken;
        }
        const rows = batch;
        batch = [];
        if (rows.length) yield readRows(rows, read!);
      }
      if (failure) throw failure;
    } finally {
      stopPacing("abandoned");
      client.resume();
    }
  }

  return {
    run: (statement) => (drain?.(), runOn(client, statement)),
    script: (sql) => (drain?.(), scriptOn(client, sql)),
    stream,
    async finishStream() {
      drain?.();
      const failure = await outcome;
      outcome = undefined;
      if (failure) throw failure;
    },
    release,
  };
}
