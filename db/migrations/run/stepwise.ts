import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { quoteTable } from "../../schema/names.ts";
import { MigrationError } from "../error.ts";
import { digest } from "../files/checksum.ts";
import { inCatalogue } from "../live/mysql-text.ts";
import type { Live } from "../live/originals.ts";
import type { Action } from "../plan/plan.ts";
import type { Step } from "../sql/step.ts";
import { checkGuards, execute, failure, fit, liveOf } from "./execute.ts";
import {
  createHistorySql,
  historySql,
  type Progress,
  readHistory,
  readOriginals,
  saveOriginals,
} from "./history.ts";
import { rollBack } from "./lock.ts";

const UNKNOWN = "unknown";

/** What to do with a hand-written step that may or may not have taken effect. */
export type Resume = "retry" | "skip";

export function progressAt({ direction, steps }: Action, done: number): Progress {
  const texts = steps.slice(0, done).map(({ action }) => typeof action === "string" ? action : "");
  return { direction, done, hash: digest(texts.join("\n").replace(/\s+/g, " ")) };
}

async function tableHash(connection: DedicatedConnection, table: string): Promise<string> {
  const found = await connection.query(
    `select 1 from information_schema.tables where ${inCatalogue(table)}`,
  );
  if (found.rows.length === 0) return "missing";
  const { rows } = await connection.query(`show create table ${quoteTable("mysql", table)}`);
  return digest(String(rows[0]!["Create Table"]).replace(/ AUTO_INCREMENT=\d+/, ""));
}

function doubt({ node, steps }: Action, at: number): string {
  return `Step ${at + 1} of ${node.key} (${steps[at]?.label}) is hand-written and may have taken ` +
    "effect, wholly or in part. Look at the database, then run migrate with --resume retry to " +
    "run that step again, or with --resume skip to go on after it.";
}

async function firstStep(
  connection: DedicatedConnection,
  { action, resume }: { action: Action; resume?: Resume },
): Promise<number> {
  if (!action.resumes) return 0;
  const { done, hash, started } = action.resumes;
  if (done > action.steps.length || progressAt(action, done).hash !== hash) {
    throw new MigrationError(
      `Cannot resume ${action.node.key}: its first ${done} steps are done, and have been edited ` +
        "since. Restore them; only the later ones may change",
    );
  }
  if (!started) return done;
  const table = action.steps[done]?.defines;
  if (started !== UNKNOWN && table) {
    return await tableHash(connection, table) === started ? done : done + 1;
  }
  if (resume) return resume === "skip" ? done + 1 : done;
  throw new MigrationError(`Cannot resume ${action.node.key}: ${doubt(action, done)}`);
}

function outcomeAfter({ steps }: Action, done: number): string {
  if (done === 0) return "No step of it took effect.";
  const labels = steps.slice(0, done).map(({ label }, at) => `  ${at + 1}. ${label}`);
  return `These steps took effect and remain:\n${labels.join("\n")}\n` +
    `Mend the cause and run migrate again: it resumes at step ${done + 1}.`;
}

/** Runs a migration that no transaction can cover, keeping count of its steps in the history. */
export async function runStepwise(
  connection: DedicatedConnection,
  { action, resume }: { action: Action; resume?: Resume },
): Promise<void> {
  const { engine } = connection;
  const { node, direction, steps } = action;
  const history = historySql(engine, node);
  const record = (done: number, started?: string) =>
    connection.script(history.update({ ...progressAt(action, done), started }));
  let at = await firstStep(connection, { action, resume });
  let isInDoubt = false;

  async function run(planned: Step, live: Live): Promise<void> {
    await checkGuards(connection, planned.guards);
    const step = await fit(planned, { engine, live });
    await saveOriginals(connection, { node, originals: live.originals });
    if (engine === "mysql" && step.defines) {
      await record(at, await tableHash(connection, step.defines));
      return await execute(connection, step);
    }
    // The mark is rolled back with the step, unless the step commits, as MySQL's DDL does.
    const isBare = engine === "postgres" && step.handWritten && typeof step.action === "string";
    if (!isBare) await connection.script("begin");
    if (step.handWritten) await record(at, UNKNOWN);
    // A single statement that fails has done nothing. Of anything longer, a part may be done.
    isInDoubt = typeof step.action !== "string" || /;\s*\S/.test(step.action);
    await execute(connection, step);
    await record(at + 1);
    if (!isBare) await connection.script("commit");
    isInDoubt = false;
  }

  async function settle(): Promise<string> {
    await rollBack(connection);
    const row = (await readHistory(connection)).find(({ key }) => key === node.key);
    if (isInDoubt && row?.progress?.started === UNKNOWN) return doubt(action, at);
    if (at > 0) await record(at);
    else await connection.script(direction === "up" ? history.remove : history.update());
    return outcomeAfter(action, at);
  }

  // What is sure to stop it half way stops it now.
  for (const [at, { guards, isForeseeable }] of action.resumes ? [] : steps.entries()) {
    await checkGuards(connection, isForeseeable ? guards : []).catch((cause) => {
      throw failure(action, { at, cause, outcome: outcomeAfter(action, 0) });
    });
  }
  await connection.script(createHistorySql(engine));
  if (direction === "up" && !action.resumes) {
    await connection.script(history.insert(progressAt(action, 0)));
  } else await record(at);
  try {
    const live = liveOf(connection, await readOriginals(connection, node));
    for (; at < steps.length; at++) await run(steps[at]!, live);
  } catch (cause) {
    const outcome = await settle().catch(() =>
      `The connection was lost after ${at} steps. Run migrate again: it finds out where to resume.`
    );
    throw failure(action, { at, cause, outcome });
  }
  await connection.script(direction === "up" ? history.update() : history.remove);
}
