import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Database } from "../../db/connections/database.ts";
import { parseDatabase } from "../../db/connections/settings.ts";
import { service } from "./services.js";

/** Each engine, with the options for tests that need it. */
export const engines = ["sqlite", "postgres", "mysql"].map((engine) => ({
  engine,
  options: engine === "sqlite" ? {} : service(engine).options,
}));

async function administer(engine, sql) {
  const server = new Database(
    "server",
    parseDatabase("server", service(engine).url),
  );
  try {
    await server.run({ sql, parameters: [] });
  } finally {
    await server.close();
  }
}

/** Creates an empty database and gives its `url`, its `name` (SQLite: its path) and `drop()`. */
export async function throwawayDatabase(engine) {
  if (engine === "sqlite") {
    const folder = await mkdtemp(join(tmpdir(), "crax-db-"));
    const name = join(folder, "test.sqlite");
    return {
      name,
      url: `sqlite:${name}`,
      drop: () => rm(folder, { recursive: true, force: true }),
    };
  }
  const name = `crax_${randomUUID().replaceAll("-", "")}`;
  await administer(engine, `create database ${name}`);
  const url = new URL(service(engine).url);
  url.pathname = `/${name}`;
  const force = engine === "postgres" ? " with (force)" : "";
  return {
    name,
    url: url.href,
    drop: () => administer(engine, `drop database ${name}${force}`),
  };
}
