import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { modelFromSchema } from "../../models/model.ts";
import { forServer } from "../../schema/old-mysql.ts";
import type { Engine } from "../../schema/table.ts";
import { messageOf, MigrationError } from "../error.ts";
import type { MigrationContext } from "../format.ts";
import type { Live, Originals } from "../live/originals.ts";
import type { Action } from "../plan/plan.ts";
import { toSchema } from "../plan/table.ts";
import type { Guard, Step } from "../sql/step.ts";

export async function checkGuards(
  connection: DedicatedConnection,
  guards: readonly Guard[] = [],
): Promise<void> {
  for (const { query, problem } of guards) {
    const { rows } = await connection.query(`${query} limit 1`);
    if (rows.length === 0) continue;
    const { detail } = rows[0]!;
    throw new MigrationError(detail ? `${problem}, ${detail}` : problem);
  }
}

export function liveOf(connection: DedicatedConnection, originals: Originals): Live {
  return {
    originals,
    select: async <Row>(sql: string) => (await connection.query(sql)).rows as Row[],
  };
}

function contextOf(connection: DedicatedConnection, { state }: Step): MigrationContext {
  return {
    engine: connection.engine,
    query: async <Row>(sql: string, values = {}) =>
      (await connection.query(sql, values)).rows as Row[],
    model: (table) => modelFromSchema(toSchema(state!.table(table))),
  };
}

/** The step with its SQL fitted to the database, which that only reads. */
export async function fit(
  step: Step,
  { engine, live }: { engine: Engine; live: Live },
): Promise<Step> {
  if (step.handWritten) return step;
  const sql = await step.fit?.(live) ?? step.action as string;
  return { ...step, action: await forServer(engine, { sql, select: live.select }) };
}

export async function execute(connection: DedicatedConnection, step: Step): Promise<void> {
  const { action } = step;
  if (typeof action === "function") {
    await connection.use(() => action(contextOf(connection, step)), { inTransaction: true });
  } else if (action !== "") await connection.script(action);
}

export function failure(
  { node, direction, steps }: Action,
  { at, cause, outcome }: { at: number; cause: unknown; outcome: string },
): MigrationError {
  const step = steps[at];
  const where = step ? `step ${at + 1} of ${steps.length} (${step.label})` : "its last check";
  const problem = messageOf(cause).replace(/^Cannot query database "[^"]*": /, "");
  const exists = step?.label.startsWith("create table") && problem.includes("already exists");
  const lacksValue = problem.includes("the migration has no value for");
  const lines = [
    `Cannot ${direction === "up" ? "apply" : "revert"} ${node.key}: ${where} failed: ${problem}`,
    outcome,
    lacksValue &&
    (direction === "up"
      ? `Give that operation a "fill", or set the values in a step before it.`
      : `Give that operation a "reverseFill" and add --accept-edits, or mend or delete those rows.`),
    exists && `If the database already has what it creates, record it with: ` +
      `migrate --fake -r ${node.key}`,
  ];
  return new MigrationError(lines.filter(Boolean).join("\n"), { cause });
}
