import type { ReservedSql, Sql } from "postgres";
import { TransactionError } from "../errors.ts";
import { readRows, type RowReader } from "../values/rows.ts";
import type { Connection, Result, Statement } from "./driver.ts";
import { type Column, plan, unchanged } from "./postgres-values.ts";
import { takingTurns } from "./turns.ts";

type Sender = Sql | ReservedSql;
type Answer = unknown[] & { columns: unknown; command: string; count: number | null };

const UNKNOWN_TYPE = 705;
const PREPARED = { prepare: true, simple: false };
const UNPREPARED = { prepare: false, simple: false };

export function resultOf(answer: Answer, { hints }: Statement): Result {
  const read = answer.length ? plan(answer.columns as Column[], hints) : undefined;
  return {
    rows: readRows(answer, read ?? unchanged as RowReader),
    affected: answer.command === "SELECT" ? 0 : answer.count ?? 0,
  };
}

export function sendPrepared(sql: Sender, statement: Statement, mark = ""): Promise<Answer> {
  return sql.unsafe(statement.sql + mark, statement.parameters as never[], PREPARED);
}

/** Bytes, and a number that may count milliseconds, are written according to their column. */
const needsItsType = (value: unknown) =>
  typeof value === "number" ? Math.abs(value) >= 2 ** 31 : typeof value === "object" && !!value;

export async function runUnprepared(sql: Sender, statement: Statement): Promise<Result> {
  // Given a type for every value, the driver does not spend a round trip on asking for them.
  const values = statement.parameters.map((value) =>
    needsItsType(value) ? value : sql.typed(value, UNKNOWN_TYPE)
  );
  return resultOf(await sql.unsafe(statement.sql, values as never[], UNPREPARED), statement);
}

/** Such a statement is slow to parse, and has no result whose type could change. */
function isBulkInsert({ sql, parameters, reusable }: Statement): boolean {
  return reusable === true && parameters.length > 200 && sql.startsWith("insert") &&
    !sql.includes("returning");
}

let cursors = 0;

interface SessionOptions {
  mayPrepare: boolean;
  isBehindPooler: boolean;
  release: Connection["release"];
}

/**
 * A statement that was prepared before a migration fails, and takes its transaction with it. So a
 * session prepares only bulk inserts.
 */
export function postgresSession(
  sql: ReservedSql,
  { mayPrepare, isBehindPooler, release }: SessionOptions,
): Connection {
  const inTurn = isBehindPooler ? takingTurns() : <T>(work: () => Promise<T>) => work();
  const run = (statement: Statement) =>
    inTurn(() =>
      mayPrepare && isBulkInsert(statement)
        ? sendPrepared(sql, statement).then((answer) => resultOf(answer, statement))
        : runUnprepared(sql, statement)
    );

  async function script(text: string): Promise<void> {
    const { command } = await inTurn(() => sql.unsafe(text));
    if (command === "ROLLBACK" && /^\s*commit\s*;?\s*$/i.test(text)) {
      throw new TransactionError("Cannot commit: the server rolled the transaction back");
    }
  }

  return {
    run,
    script,
    // A named cursor, which needs a transaction, leaves the session free between batches.
    async *stream({ sql: query, parameters, hints }, size) {
      const cursor = `crax_cursor_${++cursors}`;
      await run({ sql: `declare ${cursor} no scroll cursor for ${query}`, parameters });
      const fetch = { sql: `fetch ${size} from ${cursor}`, parameters: [], hints };
      try {
        for (let rows; (rows = (await run(fetch)).rows).length;) yield rows;
      } finally {
        // If this fails, so has the transaction, and the cursor ends with it.
        await script(`close ${cursor}`).catch(() => {});
      }
    },
    release,
  };
}
