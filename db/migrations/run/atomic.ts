import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { MigrationError } from "../error.ts";
import type { Action } from "../plan/plan.ts";
import { orphanGuards } from "../sql/compile.ts";
import type { Guard } from "../sql/step.ts";
import { checkGuards, execute, failure, fit, liveOf } from "./execute.ts";
import { createHistorySql, historySql, readOriginals, saveOriginals } from "./history.ts";
import { rollBack } from "./lock.ts";

/** Gives the check for after the steps. Orphans that an adopted database already has do not count. */
async function watchOrphans(connection: DedicatedConnection, [guard]: Guard[]) {
  if (!guard) return () => {};
  const find = async () => (await connection.query(guard.query)).rows;
  const keyOf = ({ row, detail }: Record<string, unknown>) => `${row} ${detail}`;
  // A key that SQLite cannot check yet may be what the migration mends.
  const old = new Set((await find().catch(() => [])).map(keyOf));
  return async () => {
    if (old.size === 0) return await checkGuards(connection, [guard]);
    const added = (await find()).find((orphan) => !old.has(keyOf(orphan)));
    if (added) throw new MigrationError(`${guard.problem}, ${added.detail}`);
  };
}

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
