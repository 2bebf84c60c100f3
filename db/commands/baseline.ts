import { detectChanges } from "../migrations/detect/detect.ts";
import { toDrafts } from "../migrations/detect/drafts.ts";
import { messageOf, MigrationError } from "../migrations/error.ts";
import { loadGraph } from "../migrations/files/project.ts";
import { compareTables } from "../migrations/inspect/compare.ts";
import { keysOf, type MigrationGraph } from "../migrations/plan/graph.ts";
import { SchemaState } from "../migrations/plan/state.ts";
import type { Table } from "../migrations/plan/table.ts";
import { migrate, withConnection } from "../migrations/run/migrate.ts";
import { Answers } from "./answers.ts";
import type { Session } from "./command.ts";
import { writeDrafts } from "./write-drafts.ts";

interface Project {
  database: string;
  graph: MigrationGraph;
  state: SchemaState;
  models: readonly Table[];
  apps: readonly string[];
}

/** For each app without migrations that has a table in the database: how its models compare. */
async function existingApps(session: Session, { database, graph, state, models, apps }: Project) {
  const fresh = apps.filter((app) => graph.ofApp(app).length === 0);
  const tables = models.filter(({ app, name }) => fresh.includes(app) && !state.tables.has(name));
  if (tables.length === 0 || !session.exists(database)) return [];
  const compared = await withConnection(
    session.database(database),
    (c) => compareTables(c, tables),
  );
  return fresh.flatMap((app) => {
    const results = compared.filter(({ adopted }) => adopted.app === app);
    if (!results.some(({ exists }) => exists)) return [];
    const texts = (wanted: string) =>
      results.flatMap(({ differences }) => differences)
        .filter(({ kind }) => kind === wanted).map(({ text }) => text);
    const conflicts = texts("conflict").map((text) => `\n  ${text}`).join("");
    return [{
      app,
      conflicts,
      notes: texts("note"),
      tables: results.map(({ adopted }) => adopted),
    }];
  });
}

/** The apps that need no first migration, since the database already matches their models. */
export async function adoptableApps(session: Session, project: Project): Promise<string[]> {
  const { terminal } = session;
  const found = await existingApps(session, project).catch((error) => {
    terminal.warn(`Note: the database was not checked for existing tables. ${messageOf(error)}`);
    return [];
  });
  for (const { app, conflicts } of found.filter(({ conflicts }) => conflicts)) {
    terminal.warn(
      `Note: the database has tables of "${app}" that differ from its models:${conflicts}`,
    );
  }
  const apps = found.filter(({ conflicts }) => !conflicts).map(({ app }) => app);
  if (apps.length > 0) {
    const database = project.database === "default" ? "" : ` -d ${project.database}`;
    terminal.print(
      `The database already matches the models of ${apps.join(", ")}, so no migration was made ` +
        `for that.\nTo adopt the tables, run: makemigrations --baseline -a ${apps}${database}`,
    );
  }
  return apps;
}

export async function baseline(session: Session, project: Project): Promise<number> {
  const { database, graph, state } = project;
  const { terminal, listed } = session;
  const found = await existingApps(session, project);
  if (found.length === 0) {
    throw new MigrationError("Cannot adopt: no app without migrations has a table in the database");
  }
  for (const { app, conflicts } of found.filter(({ conflicts }) => conflicts)) {
    throw new MigrationError(`Cannot adopt "${app}": its models and tables differ:${conflicts}`);
  }
  const apps = found.map(({ app }) => app);
  const adopted = found.flatMap(({ tables }) => tables);
  const models = [...adopted, ...project.models.filter(({ app }) => !apps.includes(app))];
  const decisions = new Answers(session.args, terminal);
  const changes = await detectChanges(state, { models, apps, decisions });
  const drafts = toDrafts(changes, { graph, message: session.args.get("message") });
  writeDrafts(session, { database, drafts });
  await migrate(session.database(database), {
    graph: await loadGraph(session.apps, database),
    listed,
    goal: { apps, fake: true },
    log: (line) => terminal.print(line),
    // Other apps' migrations are marked too where these depend on them, but never on trust.
    async approve(actions, connection) {
      const others = actions.map(({ node }) => node).filter(({ app }) => !apps.includes(app));
      const tables = [...SchemaState.after(graph.withDependencies(others)).tables.values()]
        .filter((table) => others.some(({ app }) => app === table.app));
      const differs = (await compareTables(connection, tables))
        .some(({ differences }) => differences.some(({ kind }) => kind !== "note"));
      if (!differs) return;
      throw new MigrationError(
        `Cannot mark the baseline as applied: it depends on ${keysOf(others)}. Apply that ` +
          `first, then run: migrate --fake -a ${apps}`,
      );
    },
  });
  for (const note of found.flatMap(({ notes }) => notes)) terminal.print(`Note: ${note}`);
  terminal.print(`On other copies of this database, run: migrate --fake -a ${apps}`);
  return 0;
}
