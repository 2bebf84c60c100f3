import type { DedicatedConnection } from "../connections/dedicated.ts";
import { MigrationError } from "../migrations/error.ts";
import { findModels, modelTables, unmanagedTables } from "../migrations/files/models.ts";
import { loadGraph } from "../migrations/files/project.ts";
import { readTables, tableNames } from "../migrations/inspect/tables.ts";
import { SchemaState } from "../migrations/plan/state.ts";
import { foreignKeysOf, toSchema } from "../migrations/plan/table.ts";
import { HISTORY_TABLE, readHistory } from "../migrations/run/history.ts";
import { begin, lock } from "../migrations/run/lock.ts";
import { withConnection } from "../migrations/run/migrate.ts";
import { createTablesSql } from "../schema/create-table.ts";
import { stringLiteral } from "../schema/literals.ts";
import { quoteTable } from "../schema/names.ts";
import { forServer } from "../schema/old-mysql.ts";
import { leftoversSql } from "../schema/prerequisites.ts";
import { type Command, databaseFlag, type Session } from "./command.ts";

async function runAll(connection: DedicatedConnection, statements: string[]): Promise<void> {
  await begin(connection, {});
  const select = async (sql: string) => (await connection.query(sql)).rows;
  for (const sql of statements) {
    await connection.script(await forServer(connection.engine, { sql, select }));
  }
  await connection.script("commit");
}

async function create(session: Session): Promise<number> {
  const models = await findModels(session.apps);
  for (const database of session.chosenDatabases()) {
    const tables = modelTables(models, { database });
    if (tables.length === 0) continue;
    await withConnection(session.database(database), async (connection) => {
      await lock(connection, {});
      const existing = await tableNames(connection, tables.map(({ name }) => name));
      const missing = tables.filter(({ name }) => !existing.includes(name));
      await runAll(connection, createTablesSql(connection.engine, missing.map(toSchema)));
      for (const { name } of tables) {
        const verb = existing.includes(name) ? "Kept the existing" : "Created";
        session.terminal.print(`${verb} table ${name} in ${database}`);
      }
    });
  }
  return 0;
}

/** The tables of the models, and those of applied migrations, whose history goes with them. */
async function ownTables(session: Session, [database, connection]: [string, DedicatedConnection]) {
  const graph = await loadGraph(session.apps, database);
  const history = await readHistory(connection);
  const models = await findModels(session.apps);
  const nodes = (keep: (isDone: boolean) => boolean) =>
    history.filter((row) => keep(!row.progress)).flatMap(({ key }) => graph.get(key) ?? []);
  const states = [nodes((isDone) => isDone), nodes(() => true)].map(SchemaState.after);
  const unmanaged = unmanagedTables(models, database);
  return [
    ...modelTables(models, { database }),
    ...states.flatMap(({ tables }) => [...tables.values()]),
  ]
    .filter(({ name }) => !unmanaged.includes(name));
}

async function dropIn(session: Session, [database, connection]: [string, DedicatedConnection]) {
  const { engine } = connection;
  await lock(connection, {});
  const own = await ownTables(session, [database, connection]);
  const live = await readTables(connection);
  const names = (await tableNames(connection, own.map(({ name }) => name))).sort();
  for (const table of [...live.values()].filter(({ name }) => !names.includes(name))) {
    const key = foreignKeysOf(table).find(({ references }) => names.includes(references.table));
    if (!key) continue;
    throw new MigrationError(
      `Cannot drop "${key.references.table}": "${table.name}", which has no model, refers to it`,
    );
  }
  if (names.length === 0) return session.terminal.print(`There is nothing to drop in ${database}`);
  await session.confirm(`This deletes all data in database "${database}" in: ${names.join(", ")}.`);
  const apps = session.listed.map((app) => stringLiteral(engine, app)).join(", ");
  await runAll(connection, [
    ...engine === "mysql" ? ["set foreign_key_checks = 0"] : [],
    ...engine === "sqlite"
      ? names.map((name) => `drop table ${quoteTable(engine, name)}`)
      : [`drop table ${names.map((name) => quoteTable(engine, name)).join(", ")}`],
    ...own.flatMap((table) => leftoversSql(engine, table)),
    ...live.has(HISTORY_TABLE) ? [`delete from ${HISTORY_TABLE} where app in (${apps})`] : [],
  ]);
  for (const name of names) session.terminal.print(`Dropped table ${name} in ${database}`);
}

export const createAll: Command = {
  summary: "Create the models' missing tables, without migrations",
  flags: { database: databaseFlag },
  run: create,
};

export const dropAll: Command = {
  summary: "Drop the models' tables, with their data and migration history",
  flags: { database: databaseFlag, yes: { short: "y", help: "Do not ask first" } },
  async run(session) {
    for (const name of session.chosenDatabases()) {
      if (!session.exists(name)) session.terminal.print(`There is nothing to drop in ${name}`);
      else await withConnection(session.database(name), (c) => dropIn(session, [name, c]));
    }
    return 0;
  },
};
