import { createHash } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { atomically } from "../access/atomically.ts";
import { may } from "../access/permit.ts";
import { Refusal } from "../access/refusal.ts";
import { saveRow } from "../access/save-row.ts";
import type { Visit } from "../access/visit.ts";
import type { Resource, Row } from "../catalog/resource.ts";
import { inWritingOrder } from "./order.ts";
import { mayChooseKeys, plan, type Step } from "./plan.ts";
import type { Source } from "./row-values.ts";
import { styleOf, writeCell } from "./write-cell.ts";

/** What became of a row of the file. */
export interface Outcome extends Step {
  result: "add" | "change" | "same" | "error";
  /** The row as it was written, and the fields to show of it. */
  saved?: Row;
  changed?: string[];
}

export interface Run {
  outcomes: Outcome[];
  /** A digest of each step, which the preview carries to the import itself. */
  marks: string[];
  /** The numbers of the rows that would not do what the preview showed. */
  stale: Set<number>;
  isApplied: boolean;
}

const ROWS_IN_A_TURN = 100;

function markOf(visit: Visit, { fields }: Resource, { stored, values }: Step): string {
  const before = stored && Object.keys(values).length > 0 &&
    fields.map(({ name, column }) => writeCell(column, stored[name], styleOf(visit)));
  return createHash("sha256").update(JSON.stringify([before, values])).digest("base64url")
    .slice(0, 12);
}

async function take(visit: Visit, resource: Resource, step: Step): Promise<Outcome> {
  const { stored, values } = step;
  const failed = (problems: string[]): Outcome => ({ ...step, result: "error", problems });
  if (step.problems.length) return failed(step.problems);
  if (stored && !Object.keys(values).length) return { ...step, result: "same" };
  const verb = stored ? "change" : "add";
  if (!may(visit, resource, verb)) return failed([`You may not ${verb} rows here`]);
  try {
    const keepsKey = mayChooseKeys(visit);
    const { row, changed } = await saveRow(visit, resource, { row: stored, values, keepsKey });
    if (!stored) return { ...step, result: "add", saved: row, changed: Object.keys(values) };
    return { ...step, result: changed.length ? "change" : "same", saved: row, changed };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return failed(error.issues.map(({ field, message }) => {
      const label = resource.fields.find(({ name }) => name === field)?.label ?? field;
      return label ? `${label}: ${message}` : message;
    }));
  }
}

/**
 * Writes every row in one transaction, so that a preview meets the very checks that an import does.
 * It commits only if no row fails and `seen` has the marks of a preview that still holds.
 */
export async function runImport(
  visit: Visit,
  resource: Resource,
  { source, seen }: { source: Source; seen: string[] | undefined },
): Promise<Run> {
  const undo = new Error("The import is not to be kept");
  let run!: Run;
  try {
    await atomically(visit, resource, async () => {
      const steps = await plan(visit, resource, source);
      const marks = steps.map((step) => markOf(visit, resource, step));
      const stale = new Set(
        steps.filter((_, at) => seen && seen[at] !== marks[at]).map(({ number }) => number),
      );
      const outcomes: Outcome[] = [];
      for (const step of inWritingOrder(resource, steps)) {
        // SQLite never waits, so other requests would not get a turn until the end.
        if (outcomes.push(await take(visit, resource, step)) % ROWS_IN_A_TURN === 0) await pause();
      }
      outcomes.sort((a, b) => a.number - b.number);
      const isApplied = seen !== undefined && stale.size === 0 &&
        outcomes.every(({ result }) => result !== "error");
      run = { outcomes, marks, stale, isApplied };
      if (!isApplied) throw undo;
    });
  } catch (error) {
    if (error !== undo) throw error;
  }
  return run;
}
