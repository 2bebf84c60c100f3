import type { Database } from "../../connections/database.ts";
import { type DedicatedConnection, dedicatedConnection } from "../../connections/dedicated.ts";
import { MigrationError } from "../error.ts";
import { keysOf, type MigrationGraph } from "../plan/graph.ts";
import { type Action, editedRows, type Goal, plan } from "../plan/plan.ts";
import { runAtomic } from "./atomic.ts";
import { refuseToBreak } from "./breakage.ts";
import { type HistoryRow, historySql, readHistory } from "./history.ts";
import { begin, lock, type LockOptions, rollBack } from "./lock.ts";
import { type Resume, runStepwise } from "./stepwise.ts";

export interface MigrateOptions extends LockOptions {
  graph: MigrationGraph;
  /** The names of all listed apps. The history of any other is left alone. */
  listed: readonly string[];
  goal: Goal;
  resume?: Resume;
  acceptEdits?: boolean;
  /** Sees the plan before anything is changed, and may throw to stop it. */
  approve?(actions: readonly Action[], connection: DedicatedConnection): Promise<void>;
}

export async function withConnection<T>(
  database: Database,
  use: (connection: DedicatedConnection) => Promise<T>,
): Promise<T> {
  const connection = await dedicatedConnection(database);
  try {
    return await use(connection);
  } finally {
    await connection.release();
  }
}

export function rowsWithoutFile(
  history: readonly HistoryRow[],
  { graph, listed }: Pick<MigrateOptions, "graph" | "listed">,
): HistoryRow[] {
  return history.filter(({ app, key }) => listed.includes(app) && !graph.get(key));
}

/** The plan, unless the history and the files disagree in a way that makes it unsafe. */
export function checkedPlan(
  { engine }: Pick<Database, "engine">,
  options: MigrateOptions & { history: readonly HistoryRow[] },
): Action[] {
  const { graph, history, goal, acceptEdits, log } = options;
  const edited = editedRows(graph, history);
  if (edited.length > 0 && !acceptEdits) {
    throw new MigrationError(
      `Cannot migrate: ${keysOf(edited)} changed after it was applied. Restore the file, or run ` +
        "migrate --accept-edits if the database already agrees with it",
    );
  }
  const actions = plan(graph, { engine, history, goal });
  const unknown = rowsWithoutFile(history, options);
  if (unknown.length === 0) return actions;
  // An older release may start on a newer database, but cannot know enough to change it.
  const problem = `the database has applied ${keysOf(unknown)}, for which there is no file`;
  if (actions.length > 0) throw new MigrationError(`Cannot migrate: ${problem}`);
  log?.(`Note: ${problem}`);
  return actions;
}

export function isAtomic({ engine }: Pick<Database, "engine">, { node }: Action): boolean {
  return engine === "sqlite" || (engine === "postgres" && node.transaction);
}

function progressLine({ node, direction }: Action, { goal }: MigrateOptions): string {
  if (goal.fake) return `Marked ${node.key} as ${direction === "up" ? "applied" : "not applied"}`;
  return `${direction === "up" ? "Applied" : "Reverted"} ${node.key}`;
}

/** Carries out one plan. Gives false if another migrator got in between, which SQLite allows. */
async function attempt(
  connection: DedicatedConnection,
  { options, done }: { options: MigrateOptions; done: Action[] },
): Promise<boolean> {
  const { graph, goal, resume, log } = options;
  const history = await readHistory(connection);
  const actions = checkedPlan(connection, { ...options, history });
  await options.approve?.(actions, connection);
  for (const { key } of editedRows(graph, history)) {
    await connection.script(historySql(connection.engine, graph.get(key)!).update());
    log?.(`Accepted the edit of ${key}`);
  }
  const expected = new Set(history.map(({ key }) => key));
  for (const [at, action] of actions.entries()) {
    const start = performance.now();
    const check = () => refuseToBreak(connection, { action, later: actions.slice(at + 1) });
    if (goal.fake || isAtomic(connection, action)) {
      await begin(connection, options);
      const now = connection.engine === "sqlite" && await readHistory(connection);
      if (now && (now.length !== expected.size || now.some(({ key }) => !expected.has(key)))) {
        await rollBack(connection);
        return false;
      }
      await check();
      await runAtomic(connection, action);
    } else {
      await check();
      await runStepwise(connection, { action, resume });
    }
    expected[action.direction === "up" ? "add" : "delete"](action.node.key);
    done.push(action);
    log?.(`${progressLine(action, options)} (${Math.round(performance.now() - start)} ms)`);
  }
  return true;
}

/** Takes a database to the goal under the lock, and gives what was done. */
export function migrate(database: Database, options: MigrateOptions): Promise<Action[]> {
  return withConnection(database, async (connection) => {
    await lock(connection, options);
    const done: Action[] = [];
    while (!(await attempt(connection, { options, done })));
    return done;
  });
}
