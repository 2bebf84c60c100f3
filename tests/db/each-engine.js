import { after, before, describe } from "node:test";
import { connect, createTables } from "@crax/db";
import { engines, throwawayDatabase } from "../support/databases.js";

/**
 * Defines the same tests once for each engine, on a new database with the models' tables.
 * `define` gets the engine, the database's `url` and a `log` of every query.
 */
export function eachEngine(title, models, define) {
  for (const { engine, options } of engines) {
    describe(`${title} on ${engine}`, options, () => {
      const context = { engine, log: [] };
      let database, databases;
      before(async () => {
        database = await throwawayDatabase(engine);
        context.url = database.url;
        databases = await connect({ default: database.url }, {
          onQuery: (event) => context.log.push(event),
        });
        await createTables(models);
      });
      after(async () => {
        await databases?.close();
        await database?.drop();
      });
      define(context);
    });
  }
}

/** A promise and the function that fulfils it. */
export function signal() {
  let fire;
  const fired = new Promise((resolve) => fire = resolve);
  return { fire, fired };
}

/** Runs `work` with this as the default database. */
export async function using(config, work) {
  const databases = await connect({ default: config });
  try {
    return await work(databases);
  } finally {
    await databases.close();
  }
}
