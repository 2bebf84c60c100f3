import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf, MigrationError } from "../migrations/error.ts";
import { hasFolder, loadGraph, migrationsFolder } from "../migrations/files/project.ts";
import { describe } from "../migrations/plan/describe.ts";
import { plan, toActions } from "../migrations/plan/plan.ts";
import { parseRevision } from "../migrations/plan/revision.ts";
import { readHistory } from "../migrations/run/history.ts";
import { dataAtRisk } from "../migrations/run/losses.ts";
import {
  checkedPlan,
  migrate as runMigrations,
  type MigrateOptions,
  withConnection,
} from "../migrations/run/migrate.ts";
import { script } from "../migrations/sql/script.ts";
import { UsageError } from "./arguments.ts";
import { appsFlag, type Command, databaseFlag, type Session, shortPath } from "./command.ts";

type Job = MigrateOptions & { name: string };

async function showPlan(session: Session, job: Job): Promise<number> {
  const database = session.database(job.name);
  const history = session.exists(job.name) ? await withConnection(database, readHistory) : [];
  const actions = checkedPlan(database, { ...job, history });
  for (const { node, direction, operations, resumes } of actions) {
    const verb = direction === "up" ? "apply" : "revert";
    job.log!(`Would ${verb} ${node.key}${resumes ? ` from step ${resumes.done + 1}` : ""}`);
    for (const operation of operations) job.log!(`  ${describe(operation)}`);
  }
  if (actions.length === 0) job.log!("Nothing to do");
  return 0;
}

/** Writes a file for each migration of the goal, in the order in which to run them. */
function writeSql(session: Session, { name, graph, goal }: Job): number {
  const { engine } = session.database(name);
  const forward = plan(graph, { engine, history: [], goal: { ...goal, down: false } });
  const nodes = forward.map(({ node }) => node);
  const home = session.apps.find(hasFolder);
  let code = 0;
  for (const action of goal.down ? forward.reverse() : forward) {
    const { node } = action;
    const app = session.apps.find((app) => app.name === node.app)!;
    if (hasFolder(app) && !goal.apps.includes(node.app)) continue;
    try {
      const owner = hasFolder(app) ? app : home;
      if (!owner) throw new MigrationError("no app has a folder to write in");
      const applied = nodes.slice(0, nodes.indexOf(node) + 1);
      const [chosen] = goal.down
        ? toActions([{ node, direction: "down" }], { engine, applied })
        : [action];
      const text = script(engine, { graph, action: chosen! });
      // A packaged app has no folder, so its files go beside those of the first app that has.
      const folder = join(migrationsFolder(owner, name), "sql", owner === app ? "" : app.name);
      const path = join(folder, `${node.id}${goal.down ? ".down" : ""}.sql`);
      mkdirSync(folder, { recursive: true });
      writeFileSync(path, text);
      session.terminal.print(`Wrote ${shortPath(path)}`);
    } catch (error) {
      const cause = messageOf(error).replace(/^Cannot plan migration \S+ /, "");
      session.terminal.warn(`Cannot write the SQL of ${node.key}: ${cause}`);
      code = 1;
    }
  }
  return code;
}

async function apply(session: Session, job: Job): Promise<number> {
  const done = await runMigrations(session.database(job.name), {
    ...job,
    async approve(actions, connection) {
      const atRisk = session.args.has("yes") ? [] : await dataAtRisk(connection, actions);
      if (atRisk.length > 0) {
        await session.confirm(`Reverting deletes the data in ${atRisk.join(", ")}.`);
      }
    },
  });
  if (done.length === 0) job.log!("Nothing to do");
  return 0;
}

function targetOf(session: Session) {
  const { args } = session;
  const apps = session.chosenApps();
  const text = args.get("revision");
  const revision = text === undefined ? undefined : parseRevision(text);
  if (revision && !revision.app && apps.length === 1) revision.app = apps[0];
  if (revision?.app && !apps.includes(revision.app)) {
    throw new UsageError(`Cannot find revision "${text}": "${revision.app}" is not among ${apps}`);
  }
  const named = args.get("database");
  if (named && revision?.database && named !== revision.database) {
    throw new UsageError(`Cannot find revision "${text}" in database "${named}"`);
  }
  const goal = { apps, revision, down: args.has("down"), fake: args.has("fake") };
  const only = revision?.database ?? named ?? (revision || goal.down ? "default" : undefined);
  return { goal, databases: only ? [session.database(only).name] : session.allDatabases };
}

async function run(session: Session): Promise<number> {
  const { args, terminal, listed } = session;
  args.atMostOne("sql", "plan");
  args.atMostOne("sql", "fake");
  const resume = args.get("resume");
  if (resume !== undefined && resume !== "retry" && resume !== "skip") {
    throw new UsageError(`--resume takes retry or skip, not "${resume}"`);
  }
  const lockTimeout = args.count("lock-timeout");
  const acceptEdits = args.has("accept-edits");
  const { goal, databases } = targetOf(session);
  const perform = args.has("sql") ? writeSql : args.has("plan") ? showPlan : apply;
  let code = 0;
  for (const name of databases) {
    const graph = await loadGraph(session.apps, name);
    const log = (line: string) => terminal.print(databases.length > 1 ? `${name}: ${line}` : line);
    if (graph.ordered.length === 0 && !goal.revision) {
      log("There are no migrations: makemigrations writes them");
      continue;
    }
    const job: Job = { name, graph, listed, goal, log, resume, lockTimeout, acceptEdits };
    code = Math.max(code, await perform(session, job));
  }
  return code;
}

export const migrate: Command = {
  summary: "Apply or revert migrations",
  flags: {
    database: databaseFlag,
    apps: { ...appsFlag, help: "Only these apps, and what they depend on" },
    down: { short: "n", help: "Revert the newest applied migration" },
    revision: {
      short: "r",
      value: "revision",
      help: "Take an app to: 0002, app/0002, app@base, default/app@head",
    },
    sql: { short: "s", help: "Write SQL files, without connecting" },
    plan: { help: "Show what would be done" },
    fake: { help: "Change only the history" },
    yes: { short: "y", help: "Revert without asking, even if that deletes data" },
    resume: { value: "retry|skip", help: "Settle a hand-written step that was cut off" },
    "accept-edits": { help: "Record the new checksums of edited migrations" },
    "lock-timeout": { value: "ms", help: "How long to wait for another migrator (600000)" },
  },
  run,
};
