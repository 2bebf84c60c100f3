import type { Engine } from "../schema/table.ts";
import { afterCommit } from "./after-commit.ts";
import { activeDatabase } from "./connect.ts";
import type { Database } from "./database.ts";

/** Options of `wakeUp` and `onWakeUp`. */
export interface WakeUpOptions {
  /** The database's name. Default "default". */
  database?: string;
}

const CHANNEL = "crax_wake_up";

interface Hub {
  readonly listeners: Set<{ topic: string; callback: () => void }>;
  /** The topics whose notification is on its way, and whether another has to follow it. */
  readonly sending: Map<string, boolean>;
}

const hubs = new WeakMap<Database, Hub>();

function hubOf(database: Database): Hub {
  if (!hubs.has(database)) hubs.set(database, { listeners: new Set(), sending: new Map() });
  return hubs.get(database)!;
}

function checkTopic(topic: string): void {
  if (typeof topic === "string" && /^[ -~]{1,200}$/.test(topic)) return;
  throw new TypeError("Cannot use the topic: expected 1 to 200 printable ASCII characters");
}

/** Sent after the commit: inside a transaction, NOTIFY would make all such commits take turns. */
async function notify(database: Database, topic: string): Promise<void> {
  const { sending } = hubOf(database);
  if (sending.has(topic)) return void sending.set(topic, true);
  const statement = {
    sql: "select pg_notify($1, $2)",
    parameters: [CHANNEL, topic],
    reusable: true,
  };
  do {
    sending.set(topic, false);
    try {
      await database.run(statement);
    } catch {
      // A wake-up is a hint, and its listeners poll as well.
    }
  } while (sending.get(topic));
  sending.delete(topic);
}

/**
 * Tells the listeners of a topic to look at the database, once the open transaction has committed.
 * It reaches this process, and on PostgreSQL others too. It may be lost, repeated or merged.
 */
export function wakeUp(topic: string, { database: name = "default" }: WakeUpOptions = {}): void {
  checkTopic(topic);
  const database = activeDatabase(name);
  afterCommit(() => {
    if (database.engine === "postgres") notify(database, topic);
    for (const each of hubOf(database).listeners) if (each.topic === topic) each.callback();
  }, { database: name });
}

/** Calls `callback` for each `wakeUp` of the topic. Resolves to the function that ends this. */
export async function onWakeUp(
  topic: string,
  callback: () => void,
  { database: name = "default" }: WakeUpOptions = {},
): Promise<() => Promise<void>> {
  checkTopic(topic);
  const database = activeDatabase(name);
  const listening = await database.withDriver((driver) =>
    driver.listen?.(CHANNEL, (heard) => heard === topic && callback())
  );
  const { listeners } = hubOf(database);
  const listener = { topic, callback };
  listeners.add(listener);
  return async () => {
    listeners.delete(listener);
    await listening?.unlisten();
  };
}

/** The engine of a connected database, for code that writes SQL and is not given `Databases`. */
export function databaseEngine(name = "default"): Engine {
  return activeDatabase(name).engine;
}
