import type { Change, Decisions } from "../migrations/detect/changes.ts";
import { detectChanges } from "../migrations/detect/detect.ts";
import { toDrafts } from "../migrations/detect/drafts.ts";
import { requireMergeable } from "../migrations/detect/merge.ts";
import { MigrationError } from "../migrations/error.ts";
import { findModels, modelTables, unmanagedTables } from "../migrations/files/models.ts";
import { hasFolder, loadGraph } from "../migrations/files/project.ts";
import { type Draft, nextId } from "../migrations/files/write.ts";
import { describe, describeType } from "../migrations/plan/describe.ts";
import { requireSingleHeads } from "../migrations/plan/graph.ts";
import { SchemaState } from "../migrations/plan/state.ts";
import { canConvert } from "../migrations/sql/native-conversions.ts";
import { answerFlags, Answers } from "./answers.ts";
import { UsageError } from "./arguments.ts";
import { adoptableApps, baseline } from "./baseline.ts";
import { appsFlag, type Command, type Session } from "./command.ts";
import { writeDrafts } from "./write-drafts.ts";

const noDecisions: Decisions = {
  renameOf: () => Promise.resolve(undefined),
  fillOf: () => Promise.resolve(undefined),
};

function writableApps(session: Session): string[] {
  const chosen = session.chosenApps();
  const apps = session.apps.filter(({ name }) => chosen.includes(name));
  const packaged = apps.find((app) => !hasFolder(app));
  if (packaged && session.args.has("apps")) {
    throw new UsageError(`Cannot make migrations for "${packaged.name}": it ships in a package`);
  }
  return apps.filter(hasFolder).map(({ name }) => name);
}

async function load(session: Session, database: string) {
  const graph = await loadGraph(session.apps, database);
  requireSingleHeads(graph);
  const state = SchemaState.after(graph.ordered);
  const found = await findModels(session.apps);
  const stray = found.find((model) => !session.allDatabases.includes(model.database));
  if (stray) {
    throw new MigrationError(
      `Cannot use model ${stray.name}: the config has no database "${stray.database}"`,
    );
  }
  const unmanaged = unmanagedTables(found, database);
  return { graph, state, unmanaged, models: modelTables(found, { database, state }) };
}

async function unmigrated(session: Session, database: string): Promise<Change[]> {
  const { state, models, unmanaged } = await load(session, database);
  return detectChanges(state, {
    models,
    unmanaged,
    apps: writableApps(session),
    decisions: noDecisions,
  });
}

async function checkOnly(session: Session): Promise<number> {
  const lines = [];
  for (const database of session.chosenDatabases()) {
    for (const { app, operation } of await unmigrated(session, database)) {
      lines.push(`  ${database}/${app}: ${describe(operation)}`);
    }
  }
  if (lines.length === 0) session.terminal.print("No changes detected");
  else session.terminal.warn(`The models have changes that no migration has:\n${lines.join("\n")}`);
  return lines.length === 0 ? 0 : 1;
}

/** Migrations with no operations: to fill in by hand, or to join two heads. */
async function blank(session: Session, database: string): Promise<number> {
  const { args } = session;
  const graph = await loadGraph(session.apps, database);
  const merges = args.has("merge");
  const apps = writableApps(session).filter((app) => !merges || graph.heads(app).length > 1);
  if (!merges) requireSingleHeads(graph);
  if (!merges && apps.length !== 1) throw new UsageError("--empty needs one app: give --apps");
  const drafts = apps.map((app): Draft => {
    const heads = graph.heads(app);
    if (merges) requireMergeable(graph, heads);
    const message = args.get("message") ?? (merges ? "merge" : undefined);
    const id = nextId(graph.ofApp(app).map(({ id }) => id), { message, operations: [] });
    return { app, id, dependencies: heads.map(({ key }) => key), operations: [] };
  });
  if (drafts.length === 0) session.terminal.print("No app has two heads");
  writeDrafts(session, { database, drafts });
  return 0;
}

function warnOfConversions(session: Session, [start, changes]: [SchemaState, Change[]]): void {
  const state = start.copy();
  for (const { operation, app } of changes) {
    if (operation.op === "alterColumn") {
      const { table, column } = operation;
      const old = state.column(table, column.name);
      if (!canConvert(old, column)) {
        session.terminal.warn(
          `Note: ${describeType(old)} does not convert to ${describeType(column)} by itself. If ` +
            `${table}.${column.name} holds values, add a "using" expression to its alterColumn.`,
        );
      }
    }
    state.apply(operation, app);
  }
}

async function run(session: Session): Promise<number> {
  const { args, terminal } = session;
  args.atMostOne("check", "empty", "merge", "baseline");
  if (session.apps.length === 0) {
    throw new MigrationError('Cannot make migrations: the config lists no "apps"');
  }
  if (args.has("check")) return checkOnly(session);
  const database = session.database(args.get("database") ?? "default").name;
  if (args.has("empty") || args.has("merge")) return blank(session, database);

  const { graph, state, models, unmanaged } = await load(session, database);
  const project = { database, graph, state, models, apps: writableApps(session) };
  if (args.has("baseline")) return baseline(session, project);
  const decisions = new Answers(args, terminal);
  const adoptable = await adoptableApps(session, project);
  const apps = project.apps.filter((app) => !adoptable.includes(app));
  const changes = await detectChanges(state, { models, unmanaged, apps, decisions });
  decisions.finish();
  writeDrafts(session, {
    database,
    drafts: toDrafts(changes, { graph, message: args.get("message") }),
  });
  warnOfConversions(session, [state, changes]);
  if (changes.length === 0 && adoptable.length === 0) terminal.print("No changes detected");
  for (const other of args.has("database") ? [] : session.allDatabases) {
    if (other === database || (await unmigrated(session, other)).length === 0) continue;
    terminal.print(`The models of database "${other}" have changes: makemigrations -d ${other}`);
  }
  return 0;
}

export const makemigrations: Command = {
  summary: "Write migrations for what has changed in the models",
  flags: {
    database: { short: "d", value: "name", help: 'The database, in place of "default"' },
    apps: appsFlag,
    message: { short: "m", value: "text", help: "Name and describe the migration" },
    check: { help: "Write nothing, and fail if there are changes" },
    ...answerFlags,
    empty: { help: "Write a migration to fill in by hand" },
    merge: { help: "Join the heads of an app that has several" },
    baseline: { help: "Adopt existing tables: write a first migration and mark it applied" },
  },
  run,
};
