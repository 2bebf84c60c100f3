// Every page asks here what a user may do, and gets its rows from here.

import { HttpError } from "@crax/responses";
import { parseKey } from "../catalog/keys.ts";
import type { Query, Resource, Row } from "../catalog/resource.ts";
import { inSentence } from "../catalog/words.ts";
import type { AdminWrite } from "../types.ts";
import { type Issue, Refusal } from "./refusal.ts";
import { contextOf, type Visit } from "./visit.ts";

export type Verb = "view" | "add" | "change" | "delete";
export type Write = AdminWrite<Row>;

export function may({ can }: Visit, resource: Resource, verb: Verb): boolean {
  const { name, key, hasPages, options: { allow } } = resource;
  if (!hasPages) return false;
  if (verb === "view") return can(`${name}.view`) || can(`${name}.change`);
  return key.length > 0 && (allow?.includes(verb) ?? true) && can(`${name}.${verb}`);
}

export function demand(visit: Visit, resource: Resource, verb: Verb): void {
  if (may(visit, resource, verb)) return;
  throw new HttpError(403, { content: `You may not ${verb} ${inSentence(resource.plural)}.` });
}

const narrowings = new WeakMap<Visit, Map<Resource, Promise<Query>>>();

async function narrow(visit: Visit, { name, model, options }: Resource): Promise<Query> {
  const query = options.rows ? await options.rows(model.query, contextOf(visit)) : model.query;
  if (typeof query?.where === "function") return query;
  throw new TypeError(`Cannot narrow the rows of "${name}": "rows" did not give a query`);
}

/** The rows that exist for this user. It checks no permission, so it is not for showing them. */
export function ownRows(visit: Visit, resource: Resource): Promise<Query> {
  const made = narrowings.get(visit) ?? new Map<Resource, Promise<Query>>();
  if (!made.has(resource)) narrowings.set(visit, made.set(resource, narrow(visit, resource)));
  return made.get(resource)!;
}

export async function visibleRows(visit: Visit, resource: Resource): Promise<Query> {
  demand(visit, resource, "view");
  return await ownRows(visit, resource);
}

/** The row at an address. One that is hidden is answered like one that is missing. */
export async function findRow(
  visit: Visit,
  resource: Resource,
  { key, verb, locks = false }: { key: string; verb: Verb; locks?: boolean },
): Promise<Row> {
  demand(visit, resource, verb);
  const filter = parseKey(resource, key);
  const query = filter && (await ownRows(visit, resource)).where(filter);
  const row = await (locks ? query?.forUpdate() : query)?.first();
  if (row) return row;
  const content = `There is no such ${inSentence(resource.label)}. It may have been deleted.`;
  throw new HttpError(404, { content });
}

export function describeWrite(visit: Visit, write: Pick<Write, "action"> & Partial<Write>): Write {
  return { ...contextOf(visit), row: undefined, values: {}, extra: {}, links: {}, ...write };
}

/** What the model's guard has against a write. */
export async function objections({ options }: Resource, write: Write): Promise<Issue[]> {
  const answer: unknown = await options.guard?.(write);
  if (answer === undefined || answer === null) return [];
  if (typeof answer === "object") {
    return Object.entries(answer).flatMap(([field, message]) => message ? { field, message } : []);
  }
  // `false` and `true` could each be meant as a refusal.
  return [{ message: typeof answer === "string" && answer || "This is not allowed" }];
}

export async function obeyGuard(resource: Resource, write: Write): Promise<void> {
  const issues = await objections(resource, write);
  if (issues.length) throw new Refusal(issues);
}
