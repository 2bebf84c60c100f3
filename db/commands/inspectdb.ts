import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MigrationError } from "../migrations/error.ts";
import { hasFolder } from "../migrations/files/project.ts";
import { modelsSource } from "../migrations/inspect/models-source.ts";
import { readTables } from "../migrations/inspect/tables.ts";
import { HISTORY_TABLE } from "../migrations/run/history.ts";
import { withConnection } from "../migrations/run/migrate.ts";
import { UsageError } from "./arguments.ts";
import { type Command, type Session, shortPath } from "./command.ts";

function outputPath(session: Session): string | undefined {
  if (!session.args.has("apps")) return undefined;
  const [name, ...others] = session.chosenApps();
  const app = session.apps.find((app) => app.name === name)!;
  if (others.length > 0 || !hasFolder(app)) {
    throw new UsageError("--apps needs one app with a folder");
  }
  const path = join(app.folder, "models.ts");
  if (existsSync(path)) throw new MigrationError(`Cannot write ${shortPath(path)}: it exists`);
  return path;
}

export const inspectdb: Command = {
  summary: "Write models for the tables of a live database",
  words: "[table...]",
  flags: {
    database: { short: "d", value: "name", help: 'The database, in place of "default"' },
    apps: { short: "a", value: "app", help: "Write this app's models.ts instead of printing" },
  },
  async run(session) {
    const { args, terminal } = session;
    const path = outputPath(session);
    const database = session.database(args.get("database") ?? "default");
    const { name, engine } = database;
    if (!session.exists(name)) throw new MigrationError(`Cannot inspect "${name}": it has no file`);
    const only = args.words.length > 0 ? args.words : undefined;
    const live = await withConnection(database, (connection) => readTables(connection, only));
    const missing = only?.find((table) => !live.has(table));
    if (missing) throw new MigrationError(`Cannot inspect "${missing}": there is no such table`);
    live.delete(HISTORY_TABLE);
    const from = session.typesFrom ?? "@crax/db";
    const source = modelsSource([...live.values()], { engine, database: name, from });
    if (path) writeFileSync(path, source, { flag: "wx" });
    terminal.print(path ? `Wrote ${shortPath(path)}` : source.trimEnd());
    return 0;
  },
};
