import { MigrationError } from "../migrations/error.ts";
import { loadGraph } from "../migrations/files/project.ts";
import type { MigrationGraph, MigrationNode } from "../migrations/plan/graph.ts";
import { editedRows } from "../migrations/plan/plan.ts";
import { type HistoryRow, readHistory } from "../migrations/run/history.ts";
import { rowsWithoutFile, withConnection } from "../migrations/run/migrate.ts";
import { appsFlag, type Command, databaseFlag, type Session } from "./command.ts";

function status(graph: MigrationGraph, row: HistoryRow | undefined): string {
  if (!row) return "pending";
  if (row.progress) {
    const { direction, done } = row.progress;
    return `partly ${direction === "up" ? "applied" : "reverted"} (${done} steps done)`;
  }
  return `applied ${row.appliedAt}${editedRows(graph, [row]).length > 0 ? ", edited since" : ""}`;
}

function shown(session: Session, graph: MigrationGraph, app: string): MigrationNode[] {
  if (session.args.has("latest")) return graph.heads(app);
  const nodes = graph.ofApp(app).reverse();
  const step = session.args.count("step");
  return step === undefined ? nodes : nodes.slice(step, step + 1);
}

async function run(session: Session): Promise<number> {
  const { args, terminal } = session;
  args.atMostOne("latest", "step");
  const apps = session.chosenApps(args.words);
  let lines = 0;
  const print = (line: string) => (lines++, terminal.print(line));
  for (const name of session.chosenDatabases()) {
    const graph = await loadGraph(session.apps, name);
    const rows = session.exists(name)
      ? await withConnection(session.database(name), readHistory)
      : [];
    for (const app of apps) {
      const heads = graph.heads(app);
      for (const node of shown(session, graph, app)) {
        const parents = node.dependencies.filter((key) => key.startsWith(`${app}/`));
        const branch = `${name}/${app}${heads.includes(node) ? "@head" : ""}`;
        const row = rows.find(({ key }) => key === node.key);
        print(`${parents.join("+") || "base"} -> ${node.key}, ${branch}, ${status(graph, row)}`);
      }
    }
    for (const row of rowsWithoutFile(rows, { graph, listed: apps })) {
      terminal.warn(`Note: ${name} has applied ${row.key}, for which there is no file`);
    }
  }
  if (lines > 0) return 0;
  if (args.has("step")) {
    throw new MigrationError(`Cannot go ${args.get("step")} steps down: there are not that many`);
  }
  terminal.print("There are no migrations");
  return 0;
}

export const history: Command = {
  summary: "List the migrations, newest first, and show which are applied",
  words: "[app...]",
  flags: {
    database: databaseFlag,
    apps: appsFlag,
    latest: { short: "l", help: "Only the head of each app" },
    step: { short: "s", value: "count", help: "Only the migration this many steps below the head" },
  },
  run,
};
