import { setTimeout as sleep } from "node:timers/promises";
import { connect, type DatabaseConfig, type Databases } from "@crax/db";
import { User } from "../users/user.ts";
import { type Catalog, CATALOGS } from "./catalog.ts";

/** Marks a database that was empty when a test first got it, and lists what it had even then. */
const MARKER = "crax_test_database";
const LOCK_TIMEOUT = 120_000;

// Any model runs SQL on the default database of the latest `connect`.
const rowsOf = (text: string) => User.query.fetchAll(text) as Promise<Record<string, unknown>[]>;

async function waitForTurn({ lock }: Catalog, name: string): Promise<void> {
  const deadline = Date.now() + LOCK_TIMEOUT;
  while (lock && Number((await rowsOf(lock))[0]!.locked) !== 1) {
    if (Date.now() > deadline) {
      throw new Error(
        `Cannot start test client: another test has held database "${name}" for two minutes`,
      );
    }
    await sleep(50);
  }
}

async function empty({ objects, unlink }: Catalog, name: string): Promise<void> {
  const found = await rowsOf(objects);
  const statements = found.map(({ statement }) => String(statement));
  const isMarker = (statement: string) => new RegExp(`\\b${MARKER}\\b`).test(statement);
  if (statements.some(isMarker)) {
    const kept = (await rowsOf(`select statement from ${MARKER}`)).map((row) => row.statement);
    if (unlink) await User.query.execute(unlink);
    for (const statement of statements) {
      if (!isMarker(statement) && !kept.includes(statement)) await User.query.execute(statement);
    }
  } else if (found.some((row) => Number(row.is_table))) {
    console.warn(`Test database "${name}" keeps its rows: it had tables before its first test`);
  } else {
    await User.query.execute(`create table ${MARKER} (statement text not null)`);
    for (const statement of statements) {
      await User.query.execute(`insert into ${MARKER} values (:statement)`, { statement });
    }
  }
}

/**
 * Waits until no other test uses a database, and drops what earlier tests left in it. The database
 * is this test's until the result is closed. One that came with tables is never emptied.
 */
export async function claimDatabase(name: string, config: DatabaseConfig): Promise<Databases> {
  // One session, to which the lock and the settings belong.
  const given = typeof config === "string" ? { url: config } : config;
  const options = { ...given.options, maxSize: 1, minSize: 0 };
  const session = await connect({ default: { ...given, options } });
  try {
    const catalog = CATALOGS[session.engine()];
    await waitForTurn(catalog, name);
    await empty(catalog, name);
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}
