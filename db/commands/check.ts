import { loadGraph } from "../migrations/files/project.ts";
import { compareTables } from "../migrations/inspect/compare.ts";
import { editedRows } from "../migrations/plan/plan.ts";
import { SchemaState } from "../migrations/plan/state.ts";
import { readHistory } from "../migrations/run/history.ts";
import { rowsWithoutFile, withConnection } from "../migrations/run/migrate.ts";
import { appsFlag, type Command, databaseFlag, type Session } from "./command.ts";

async function inspect(session: Session, name: string) {
  const apps = session.chosenApps();
  const graph = await loadGraph(session.apps, name);
  const pending = graph.ordered.filter(({ app }) => apps.includes(app)).map(({ key }) => key);
  if (!session.exists(name)) return { problems: [], notes: [], pending };
  return await withConnection(session.database(name), async (connection) => {
    const history = await readHistory(connection);
    const own = history.filter(({ app }) => apps.includes(app));
    const done = history.filter((row) => !row.progress).flatMap(({ key }) => graph.get(key) ?? []);
    const tables = [...SchemaState.after(done).tables.values()].filter((t) => apps.includes(t.app));
    const differences = (await compareTables(connection, tables)).flatMap((t) => t.differences);
    return {
      problems: [
        ...own.filter((row) => row.progress).map(({ key }) => `${key} is unfinished`),
        ...editedRows(graph, own).map(({ key }) => `${key} changed after it was applied`),
        ...rowsWithoutFile(own, { graph, listed: apps }).map(({ key }) => `${key} has no file`),
        ...differences.filter(({ kind }) => kind !== "note").map(({ text }) => text),
      ],
      notes: differences.filter(({ kind }) => kind === "note").map(({ text }) => text),
      pending: pending.filter((key) => !history.some((row) => row.key === key)),
    };
  });
}

export const check: Command = {
  summary: "Report where a database differs from its applied migrations",
  flags: { database: databaseFlag, apps: appsFlag },
  async run(session) {
    const { terminal } = session;
    let code = 0;
    for (const name of session.chosenDatabases()) {
      const { problems, notes, pending } = await inspect(session, name);
      if (problems.length === 0) {
        terminal.print(`Database "${name}" matches its applied migrations`);
      } else terminal.warn([`Database "${name}" has drifted:`, ...problems].join("\n  "));
      for (const note of notes) terminal.print(`Note: ${note}`);
      if (pending.length > 0) terminal.print(`Not applied yet: ${pending.join(", ")}`);
      if (problems.length > 0) code = 1;
    }
    return code;
  },
};
