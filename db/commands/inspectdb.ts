import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DedicatedConnection } from "../connections/dedicated.ts";
import { MigrationError } from "../migrations/error.ts";
import { hasFolder } from "../migrations/files/project.ts";
import { selectOn } from "../migrations/inspect/live.ts";
import { modelsSource } from "../migrations/inspect/models-source.ts";
import { surveyTables } from "../migrations/inspect/survey.ts";
import { catalogues, findRelations, listRelations } from "../migrations/inspect/tables.ts";
import { HISTORY_TABLE } from "../migrations/run/history.ts";
import { withConnection } from "../migrations/run/migrate.ts";
import { splitTable } from "../schema/names.ts";
import { UsageError } from "./arguments.ts";
import { type Command, type Session, shortPath } from "./command.ts";

/** How many rows of a table decide a field where the declared type leaves the values open. */
const SAMPLED_ROWS = 100_000;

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

/** The named tables and those of the named schemas, or else all in the connection's own schema. */
async function chosenRelations({ args }: Session, connection: DedicatedConnection) {
  // Foreign keys name the tables of the connection's own schema without it.
  const own = await catalogues[connection.engine].ownSchema(selectOn(connection));
  const words = args.words.map((name) =>
    splitTable(name).schema === own ? splitTable(name).table : name
  );
  const schemas = args.get("schema")?.split(",") ?? [];
  const relations =
    await (words.length > 0 ? findRelations(connection, words) : listRelations(connection));
  const missing = words.find((table) => !relations.has(table));
  if (missing) throw new MigrationError(`Cannot inspect "${missing}": there is no such table`);
  for (const schema of schemas) {
    const found = await listRelations(connection, schema === own ? undefined : schema);
    if (found.size === 0) {
      throw new MigrationError(`Cannot inspect schema "${schema}": it has no tables`);
    }
    for (const [name, relation] of found) relations.set(name, relation);
  }
  relations.delete(HISTORY_TABLE);
  return relations;
}

async function inspect(session: Session, connection: DedicatedConnection) {
  const { args } = session;
  const relations = await chosenRelations(session, connection);
  const survey = await surveyTables(connection, { relations, rows: SAMPLED_ROWS });
  const hasChosen = args.words.length > 0 || args.has("schema");
  const others = hasChosen
    ? []
    : await catalogues[connection.engine].otherSchemas(selectOn(connection));
  return { survey, others };
}

export const inspectdb: Command = {
  summary: "Write models for the tables of a live database",
  words: "[table...]",
  flags: {
    database: { short: "d", value: "name", help: 'The database, in place of "default"' },
    apps: { short: "a", value: "app", help: "Write this app's models.ts instead of printing" },
    schema: { value: "a,b", help: "Also take the tables of these schemas" },
  },
  async run(session) {
    const { args, terminal } = session;
    const path = outputPath(session);
    const database = session.database(args.get("database") ?? "default");
    const { name, engine } = database;
    if (!session.exists(name)) throw new MigrationError(`Cannot inspect "${name}": it has no file`);
    const { survey, others } = await withConnection(database, (c) => inspect(session, c));
    const from = session.typesFrom ?? "@crax/db";
    const source = modelsSource(survey, { engine, database: name, from });
    if (path) writeFileSync(path, source, { flag: "wx" });
    terminal.print(path ? `Wrote ${shortPath(path)}` : source.trimEnd());
    if (others.length > 0) {
      terminal.warn(`Note: other schemas have tables too. To take them, add --schema ${others}`);
    }
    return 0;
  },
};
