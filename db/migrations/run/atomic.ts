import type { DedicatedConnection } from "../../connections/dedicated.ts";
import type { Action } from "../plan/plan.ts";
import { orphanGuards } from "../sql/compile.ts";
import { checkGuards, execute, failure } from "./execute.ts";
import { createHistorySql, historySql } from "./history.ts";
import { rollBack } from "./lock.ts";

/** Runs a migration and writes its history in the transaction that the caller has begun. */
export async function runAtomic(connection: DedicatedConnection, action: Action): Promise<void> {
  const { engine } = connection;
  const { node, direction, steps, resumes } = action;
  const history = historySql(engine, node);
  let at = 0;
  try {
    await connection.script(createHistorySql(engine));
    for (const step of steps) {
      await checkGuards(connection, step.guards);
      await execute(connection, step);
      at++;
    }
    await checkGuards(connection, orphanGuards(engine, steps));
    const applied = resumes ? history.update() : history.insert();
    await connection.script(direction === "up" ? applied : history.remove);
    await connection.script("commit");
  } catch (cause) {
    const outcome = await rollBack(connection) || at < steps.length
      ? "The migration was rolled back: the database is as it was before it."
      : "The connection was lost. All of the migration took effect or none: history shows which.";
    throw failure(action, { at, cause, outcome });
  }
}
