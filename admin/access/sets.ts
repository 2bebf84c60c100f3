import type { Resource, Row } from "../catalog/resource.ts";
import type { AdminChoice, AdminSet } from "../types.ts";
import { contextOf, type Visit } from "./visit.ts";

export function setOf(
  { options: { sets = {} } }: Resource,
  name: string,
): AdminSet<Row> | undefined {
  return Object.hasOwn(sets, name) ? sets[name] : undefined;
}

/** What a set offers this user, and which of those values the row has. */
export async function readSet(
  visit: Visit,
  set: AdminSet<Row>,
  row: Row | undefined,
): Promise<{ choices: readonly AdminChoice[]; stored: string[] }> {
  const context = contextOf(visit);
  const choices = await set.choices({ ...context, row });
  const values = new Set(row ? await set.load(row, context) : []);
  return {
    choices,
    stored: choices.map(({ value }) => value).filter((value) => values.has(value)),
  };
}
