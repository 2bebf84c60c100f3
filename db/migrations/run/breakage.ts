import type { DedicatedConnection } from "../../connections/dedicated.ts";
import { shortenName } from "../../schema/names.ts";
import { MigrationError } from "../error.ts";
import { tableNames } from "../inspect/tables.ts";
import { dependentsOf } from "../live/dependents.ts";
import { Originals } from "../live/originals.ts";
import type { Action } from "../plan/plan.ts";
import { liveOf } from "./execute.ts";

/** The hand-written steps of the migrations, as text. */
function handWriting(actions: readonly Action[]): string {
  return actions.flatMap(({ steps }) => steps).filter(({ handWritten }) => handWritten)
    .map(({ action }) => String(action)).join("\n").toLowerCase();
}

/**
 * Stops a migration before it starts if it would break a view, a trigger, an index or a key that
 * it does not know of. One that a hand-written step of this run names is taken to be seen to.
 */
export async function refuseToBreak(
  connection: DedicatedConnection,
  { action, later }: { action: Action; later: readonly Action[] },
): Promise<void> {
  const { node, direction, risks, resumes } = action;
  if (resumes || !risks) return;
  const { upheavals, described } = risks;
  const live = liveOf(connection, new Originals());
  const existing = await tableNames(connection, upheavals.map(({ table }) => table));
  const written = handWriting([action, ...later]);
  const problems = new Set<string>();
  for (const upheaval of upheavals.filter(({ table }) => existing.includes(table))) {
    const { table, column, fate } = upheaval;
    for (const { noun, name } of await dependentsOf[connection.engine](live, upheaval)) {
      const isOwn = (noun === "index" || noun === "constraint") &&
        described.includes(shortenName(name));
      if (isOwn || written.includes(name.toLowerCase())) continue;
      const subject = column === undefined ? table : `${table}.${column}`;
      problems.add(`\n  the ${noun} ${name} uses "${subject}", which would be ${fate}`);
    }
  }
  if (problems.size === 0) return;
  throw new MigrationError(
    `Cannot ${direction === "up" ? "apply" : "revert"} ${node.key}: it would break what no model ` +
      `describes:${[...problems].join("")}\nNothing of it was run. Drop or rewrite those in an ` +
      `"sql" step of the migration, or by hand.`,
  );
}
