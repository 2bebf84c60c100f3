import type { Socket } from "node:net";
import type { Connection as Client, PoolConnection } from "mysql2";
import { DatabaseError } from "../errors.ts";
import { within } from "./deadline.ts";
import type { Driver } from "./driver.ts";
import { haltingOnFailure, spoilsSession } from "./mysql-failures.ts";
import { mysqlOptions } from "./mysql-options.ts";
import { type MysqlSession, mysqlSession, runOn, scriptOn } from "./mysql-session.ts";
import type { Settings } from "./settings.ts";

// Whatever the server's defaults: refuse bad values, keep an id of 0, count in UTC, and see what
// others have committed, as PostgreSQL does. NO_ZERO_DATE is left out, since it would refuse a
// column's own default of zero.
const sessionSetup = [
  "set names utf8mb4 collate utf8mb4_bin, time_zone = '+00:00', autocommit = 1, sql_mode = " +
  "'STRICT_ALL_TABLES,NO_ZERO_IN_DATE,ERROR_FOR_DIVISION_BY_ZERO," +
  "NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION'",
  "set session transaction isolation level read committed",
];

const TRY_LOCK =
  "select get_lock(concat('crax_migrations_', left(sha2(database(), 256), 32)), 0) as locked";

async function setUp(client: Client, timeout: number): Promise<void> {
  // The pool hears only a session's first error, and an unheard one ends the process.
  client.on("error", () => {});
  await within(Promise.all(sessionSetup.map((sql) => scriptOn(client, sql))), {
    timeout,
    problem: "Cannot connect: the server has not answered",
  });
}

export async function openMysql(settings: Settings): Promise<Driver> {
  const { default: mysql } = await import("mysql2");
  const { timeout } = settings;
  const options = mysqlOptions(settings);
  const pool = mysql.createPool({
    ...options,
    connectionLimit: settings.maxSize,
  });
  const ready = new WeakSet<PoolConnection>();
  const held = new Set<PoolConnection>();
  let borrowed = 0;
  let onIdle = () => {};

  function giveBack(
    client: PoolConnection | undefined,
    isBroken?: boolean,
  ): void {
    if (isBroken) client?.destroy();
    else client?.release();
    if (--borrowed === 0) onIdle();
  }

  function borrow(): Promise<PoolConnection> {
    return new Promise((resolve, reject) => {
      let isLate = false;
      // The pool's own queue has no time limit.
      const timer = borrowed++ < settings.maxSize ? undefined : setTimeout(() => {
        isLate = true;
        const state = `all ${settings.maxSize} connections are still busy after ${timeout} ms`;
        reject(
          new DatabaseError(`Cannot run the query: ${state}`, {
            code: "BUSY",
          }),
        );
      }, timeout);
      pool.getConnection((error, client) => {
        clearTimeout(timer);
        const fail = (
          failure: unknown,
        ) => (giveBack(client, true), reject(failure));
        if (error) return fail(error);
        if (isLate) return giveBack(client);
        if (ready.has(client)) return resolve(client);
        setUp(client, timeout).then(() => (ready.add(client), resolve(client)), fail);
      });
    });
  }

  async function acquire(): Promise<MysqlSession> {
    const client = await borrow();
    held.add(client);
    return mysqlSession(client, (isBroken) => (held.delete(client), giveBack(client, isBroken)));
  }

  return {
    async run(statement) {
      const client = await borrow();
      let isBroken = false;
      try {
        return await runOn(client, statement);
      } catch (error) {
        isBroken = spoilsSession(error);
        throw error;
      } finally {
        giveBack(client, isBroken);
      }
    },
    async *stream(statement, size) {
      const session = await acquire();
      let isUnread = true;
      try {
        yield* session.stream(statement, size);
        isUnread = false;
      } finally {
        session.release(isUnread);
      }
    },
    acquire: async () => haltingOnFailure(await acquire()),
    async dedicated() {
      const client = mysql.createConnection({
        ...options,
        multipleStatements: true,
      });
      await setUp(client, timeout).catch((error) => {
        client.destroy();
        throw error;
      });
      const end = () => new Promise<void>((resolve) => client.end(() => resolve()));
      return {
        ...mysqlSession(client, end),
        async tryLock() {
          const { rows } = await runOn(client, { sql: TRY_LOCK, parameters: [] });
          return Number(rows[0]!.locked) === 1;
        },
      };
    },
    async close() {
      if (borrowed) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, timeout);
          onIdle = () => (clearTimeout(timer), resolve());
        });
      }
      // The pool would wait for good behind a stream that nobody reads any more.
      for (const client of held) (client as unknown as { stream: Socket }).stream.destroy();
      await new Promise((resolve) => pool.end(resolve));
    },
  };
}
