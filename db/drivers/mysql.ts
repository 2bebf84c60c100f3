import type { Connection as Client, PoolConnection, PoolOptions } from "mysql2";
import { DatabaseError } from "../errors.ts";
import type { Connection, Driver } from "./driver.ts";
import { mysqlSession, runOn, scriptOn } from "./mysql-session.ts";
import type { Settings } from "./settings.ts";

// Whatever the server's defaults: refuse bad values, keep an id of 0, count in UTC, and see what
// others have committed, as PostgreSQL does.
const sessionSetup = [
  "set names utf8mb4 collate utf8mb4_bin, time_zone = '+00:00', autocommit = 1, sql_mode = " +
  "'STRICT_ALL_TABLES,NO_ZERO_DATE,NO_ZERO_IN_DATE,ERROR_FOR_DIVISION_BY_ZERO," +
  "NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION'",
  "set session transaction isolation level read committed",
];

// The server hangs up after this error, which the driver does not count as fatal.
const PACKET_TOO_LARGE = 1153;

async function setUp(client: Client): Promise<void> {
  for (const sql of sessionSetup) await scriptOn(client, sql);
}

export async function openMysql(settings: Settings): Promise<Driver> {
  const { default: mysql } = await import("mysql2");
  const { host, port, user, password, name, tls, timeout } = settings;
  const options: PoolOptions = {
    ...(host?.startsWith("/") ? { socketPath: host } : { host, port }),
    user,
    password,
    database: name,
    ssl: tls
      ? {
        verifyIdentity: tls === true || tls.rejectUnauthorized !== false,
        ...(tls === true ? {} : tls),
      }
      : undefined,
    connectTimeout: timeout,
    timezone: "Z",
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: ["DATE"],
    jsonStrings: true,
    rowsAsArray: true,
    // The server allows about 16,000 for all its clients together.
    maxPreparedStatements: 100,
    flags: ["-LOCAL_FILES"],
  };
  const pool = mysql.createPool({
    ...options,
    connectionLimit: settings.maxSize,
  });
  const ready = new WeakSet<PoolConnection>();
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
        // The pool hears only a session's first error, and an unheard one ends the process.
        client.on("error", () => {});
        setUp(client).then(() => (ready.add(client), resolve(client)), fail);
      });
    });
  }

  async function acquire(): Promise<Connection> {
    const client = await borrow();
    return mysqlSession(client, (isBroken) => giveBack(client, isBroken));
  }

  return {
    async run(statement) {
      const client = await borrow();
      let isBroken = false;
      try {
        return await runOn(client, statement);
      } catch (error) {
        const { fatal, errno } = error as { fatal?: boolean; errno?: number };
        isBroken = fatal === true || errno === PACKET_TOO_LARGE;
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
    acquire,
    async dedicated() {
      const client = mysql.createConnection({
        ...options,
        multipleStatements: true,
      });
      client.on("error", () => {});
      await setUp(client).catch((error) => {
        client.destroy();
        throw error;
      });
      return mysqlSession(
        client,
        () => new Promise((resolve) => client.end(() => resolve())),
      );
    },
    async close() {
      if (borrowed) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, timeout);
          onIdle = () => (clearTimeout(timer), resolve());
        });
      }
      await new Promise((resolve) => pool.end(resolve));
    },
  };
}
