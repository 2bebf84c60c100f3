import { batches, keyText, matching } from "../catalog/keys.ts";
import {
  fieldOf,
  type Query,
  type Relation,
  type Resource,
  type Row,
} from "../catalog/resource.ts";
import { titleOf } from "../catalog/titles.ts";
import { toWire } from "../catalog/values.ts";
import { inSentence } from "../catalog/words.ts";
import { changesBetween, record } from "../history/record.ts";
import { demand, describeWrite, may, objections, ownRows } from "./permit.ts";
import { Refusal, refusing } from "./refusal.ts";
import type { Visit } from "./visit.ts";

/** How far the rows that are only counted are counted. */
export const MOST_COUNTED = 1000;
const MOST_NAMED = 10;

/** What deleting some rows would do. */
export interface Deletion {
  /** The rows that would go, the chosen ones first. */
  readonly doomed: Map<Resource, Map<string, Row>>;
  /** Links that would go, and rows that would lose their reference. */
  readonly touched: { relation: Relation; count: number }[];
  /** Why it cannot be done, each with some of the rows at fault that the user may see. */
  readonly obstacles: Map<string, { resource: Resource; rows: Row[] }>;
}

function identity(resource: Resource, row: Row): string {
  return resource.key.length ? keyText(resource, row) : JSON.stringify(toWire(Object.values(row)));
}

function isLink(relation: Relation): boolean {
  const { source, target } = relation;
  return !source.hasPages ||
    target.many.some(({ near, isReadOnly }) => near === relation && !isReadOnly);
}

/** Reads the rows of a query that refer to any of `rows`, up to about `limit`. */
async function referring(
  query: Query,
  { relation, rows, limit }: { relation: Relation; rows: Row[]; limit: number },
): Promise<Row[]> {
  let found: Row[] = [];
  for (const batch of batches(rows)) {
    if (found.length >= limit) break;
    const some = matching(query, batch, { fields: relation.fields, from: relation.to });
    found = found.concat(await some.limit(limit - found.length).all());
  }
  return found;
}

async function followCascades(visit: Visit, plan: Deletion, first: [Resource, Row[]]) {
  const { bulkLimit } = visit.site;
  const stop = (reason: string, resource: Resource) =>
    plan.obstacles.set(reason, { resource, rows: [] });
  const queue = [first];
  let total = 0;
  for (const [resource, reached] of queue) {
    const known = plan.doomed.get(resource) ?? new Map<string, Row>();
    const rows = reached.filter((row) => !known.has(identity(resource, row)));
    if (!rows.length) continue;
    if ((total += rows.length) > bulkLimit) {
      const most = bulkLimit.toLocaleString("en");
      return stop(`More than ${most} rows would be deleted. Delete fewer at a time`, resource);
    }
    for (const row of rows) {
      plan.doomed.set(resource, known.set(identity(resource, row), row));
      const [issue] = await objections(resource, describeWrite(visit, { action: "delete", row }));
      const isNamed = resource === first[0] || may(visit, resource, "view");
      const subject = isNamed ? titleOf(resource, row) : resource.label;
      if (issue && plan.obstacles.size < MOST_NAMED) stop(`${subject}: ${issue.message}`, resource);
    }
    for (const relation of resource.referrers) {
      if (relation.onDelete !== "cascade" || isLink(relation)) continue;
      const { source } = relation;
      const search = { relation, rows, limit: bulkLimit + 1 };
      const children = await referring(source.model.query, search);
      if (!children.length) continue;
      const own = await ownRows(visit, source);
      const isPermitted = source.key.length
        ? may(visit, source, "delete")
        : visit.can(`${source.name}.delete`);
      const isAllOwn = own === source.model.query ||
        (await referring(own, search)).length === children.length;
      if (isPermitted && isAllOwn) queue.push([source, children]);
      else stop(`${source.plural} that you may not delete would go with it`, source);
    }
  }
}

async function findOtherEffects(visit: Visit, plan: Deletion, relation: Relation, rows: Row[]) {
  const { source, onDelete, fields } = relation;
  const isBarrier = onDelete === "restrict" || onDelete === "no action";
  if (!isBarrier) {
    if (onDelete === "cascade" && !isLink(relation)) return;
    const query = (await ownRows(visit, source)).select(fields);
    const { length } = await referring(query, { relation, rows, limit: MOST_COUNTED + 1 });
    if (length) plan.touched.push({ relation, count: length });
    return;
  }
  const doomed = plan.doomed.get(source);
  const staying = async (query: Query) =>
    (await referring(query, { relation, rows, limit: (doomed?.size ?? 0) + MOST_NAMED }))
      .filter((row) => !doomed?.has(identity(source, row))).slice(0, MOST_NAMED);
  if (!(await staying(source.model.query)).length) return;
  const role = inSentence(fieldOf(source, fields[0]!)?.label ?? relation.target.label);
  plan.obstacles.set(`${source.plural} still have it as their ${role}`, {
    resource: source,
    rows: may(visit, source, "view") ? await staying(await ownRows(visit, source)) : [],
  });
}

/** Finds what goes with the rows, and what prevents it. The rows come from `ownRows`. */
export async function planDeletion(
  visit: Visit,
  resource: Resource,
  rows: Row[],
): Promise<Deletion> {
  demand(visit, resource, "delete");
  const plan: Deletion = { doomed: new Map(), touched: [], obstacles: new Map() };
  await followCascades(visit, plan, [resource, rows]);
  for (const [each, doomed] of plan.doomed) {
    for (const relation of each.referrers) {
      await findOtherEffects(visit, plan, relation, [...doomed.values()]);
    }
  }
  return plan;
}

/** Deletes rows, and records each that goes. Call it in the transaction that locked them. */
export async function deleteRows(visit: Visit, resource: Resource, rows: Row[]): Promise<void> {
  const { doomed, obstacles } = await planDeletion(visit, resource, rows);
  if (obstacles.size) throw new Refusal([...obstacles.keys()].map((message) => ({ message })));
  for (const batch of batches(rows)) {
    await refusing(() => matching(resource.model.query, batch, { fields: resource.key }).delete());
  }
  await record(
    visit,
    [...doomed].flatMap(([each, gone]) =>
      [...gone.values()].map((row) => ({
        resource: each,
        row,
        action: "delete",
        changes: changesBetween(each, { before: row }),
      }))
    ),
  );
}
