import type { DedicatedConnection } from "../../connections/dedicated.ts";
import type { Action } from "../plan/plan.ts";
import { orphanGuards } from "../sql/compile.ts";
import { checkGuards, execute, failure, fit, liveOf } from "./execute.ts";
import { createHistorySql, historySql, readOriginals, saveOriginals } from "./history.ts";
import { rollBack } from "./lock.ts";
import { watchOrphans } from "./orphans.ts";

/** Runs a migration and writes its history in the transaction that the caller has begun. */
export async function runAtomic(connection: DedicatedConnection, action: Action): Promise<void> {
  const { engine } = connection;
  const { node, direction, steps, resumes } = action;
  const history = historySql(engine, node);
  let at = 0;
  try {
    await connection.script(createHistorySql(engine));
    const originals = await readOriginals(connection, node);
    const live = liveOf(connection, originals);
    const checkOrphans = await watchOrphans(connection, orphanGuards(engine, steps));
    for (const step of steps) {
      await checkGuards(connection, step.guards);
      await execute(connection, await fit(step, { engine, live }));
      at++;
    }
    await checkOrphans();
    const applied = resumes ? history.update() : history.insert();
    await connection.script(direction === "up" ? applied : history.remove);
    await saveOriginals(connection, { node, originals });
    await connection.script("commit");
  } catch (cause) {
    const outcome = await rollBack(connection) || at < steps.length
      ? "The migration was rolled back: the database is as it was before it."
      : "The connection was lost. All of the migration took effect or none: history shows which.";
    throw failure(action, { at, cause, outcome });
  }
}
