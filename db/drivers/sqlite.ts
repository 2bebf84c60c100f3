import process from "node:process";
import { DatabaseConfigError } from "../errors.ts";
import type { Connection, Driver, Result, Statement } from "./driver.ts";
import { Lock } from "./lock.ts";
import type { Settings } from "./settings.ts";
import { onlyReads, SqliteSession } from "./sqlite-session.ts";

async function loadSqlite() {
  const sqlite = await import("node:sqlite").catch(() => undefined);
  if (
    !sqlite ||
    !process.versions.deno && !process.versions.bun &&
      !sqlite.StatementSync.prototype.columns
  ) {
    throw new DatabaseConfigError(
      `Cannot open SQLite: it needs node:sqlite as in Node 22.18 or later, and this is ${process.version}`,
    );
  }
  return sqlite;
}

function isBusy(error: unknown): boolean {
  return error instanceof Error && error.message.includes("database is locked");
}

/**
 * One handle writes, and transactions take turns on it. While one is open, other writes wait and
 * other reads use a second handle, which sees only what is committed.
 */
export async function openSqlite({ name, timeout }: Settings): Promise<Driver> {
  const { DatabaseSync } = await loadSqlite();
  const inMemory = name === ":memory:";
  const lock = new Lock(timeout, "a transaction");

  function open(): SqliteSession {
    const session = new SqliteSession(new DatabaseSync(name));
    session.script(
      `pragma busy_timeout = ${timeout}; pragma foreign_keys = on`,
    );
    return session;
  }

  const writer = open();
  let reader: SqliteSession | undefined;
  // The switch to WAL ignores the busy timeout when several processes open a new file together.
  for (const deadline = Date.now() + timeout;;) {
    try {
      writer.script("pragma journal_mode = wal; pragma synchronous = full");
      break;
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) {
        writer.close();
        throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }

  function connection(session: SqliteSession, release: () => void): Connection {
    return {
      run: (statement) => session.run(statement),
      stream: (statement, size) => session.stream(statement, size),
      script: (sql) => session.script(sql),
      release,
    };
  }

  function run(statement: Statement): Result | Promise<Result> {
    if (!lock.isHeld) return writer.run(statement);
    if (!inMemory && onlyReads(statement.sql)) {
      return (reader ??= open()).run(statement);
    }
    return lock.hold(() => writer.run(statement));
  }

  return {
    run,
    async *stream(statement, size) {
      if (inMemory || !onlyReads(statement.sql)) {
        return yield (await run(statement)).rows;
      }
      const session = open();
      try {
        yield* session.stream(statement, size);
      } finally {
        session.close();
      }
    },
    async acquire() {
      await lock.acquire();
      return connection(writer, () => lock.release());
    },
    async dedicated() {
      await lock.acquire();
      let session: SqliteSession;
      try {
        session = inMemory ? writer : open();
      } catch (error) {
        lock.release();
        throw error;
      }
      return connection(session, () => {
        try {
          writer.forgetStatements();
          reader?.forgetStatements();
          if (!inMemory) return session.close();
          try {
            writer.script("rollback");
          } catch {
            // No transaction was left open.
          }
          writer.script("pragma foreign_keys = on");
        } finally {
          lock.release();
        }
      });
    },
    async close() {
      try {
        await lock.hold(() => {});
      } finally {
        reader?.close();
        writer.close();
      }
    },
  };
}
