import { HttpError } from "@crax/responses";
import { batches, keyText, matching } from "../catalog/keys.ts";
import type { Query, Resource, Row } from "../catalog/resource.ts";
import { titleOf } from "../catalog/titles.ts";
import { changesBetween, record } from "../history/record.ts";
import type { AdminAction } from "../types.ts";
import { describeWrite, may, objections, ownRows } from "./permit.ts";
import { heeding, Refusal } from "./refusal.ts";
import { contextOf, type Visit } from "./visit.ts";

/** The model's own actions that the user may run, by name. */
export function allowedActions(visit: Visit, resource: Resource): Map<string, AdminAction<Row>> {
  const actions = resource.key.length && may(visit, resource, "view") && resource.options.actions;
  return new Map(
    Object.entries(actions || {})
      .filter(([, { permission = `${resource.name}.change` }]) => visit.can(permission)),
  );
}

export function demandAction(visit: Visit, resource: Resource, name: string): AdminAction<Row> {
  const action = allowedActions(visit, resource).get(name);
  if (!action) throw new HttpError(403, { content: "You may not run this action." });
  return action;
}

/** Runs an action on rows that this transaction has locked, and records what it did to them. */
export async function runAction(
  visit: Visit,
  resource: Resource,
  { name, rows }: { name: string; rows: Row[] },
): Promise<string | undefined> {
  const action = demandAction(visit, resource, name);
  for (const row of rows) {
    const [issue] = await objections(resource, describeWrite(visit, { action: "change", row }));
    if (issue) throw new Refusal(`${titleOf(resource, row)}: ${issue.message}`);
  }
  const all: Query = resource.model.query;
  const chosen = (some: Row[], among = all) => matching(among, some, { fields: resource.key });
  // Copies, since the history compares with the rows as they were.
  const given = rows.map((row) => ({ ...row }));
  const message = await heeding(() =>
    action.run({ ...contextOf(visit), rows: given, query: chosen(rows) })
  );
  const own = await ownRows(visit, resource);
  for (const batch of own === all ? [] : batches(rows)) {
    if (await chosen(batch, own).count() === await chosen(batch).count()) continue;
    throw new Refusal("This would put rows outside those that you may see");
  }
  for (const batch of visit.site.history ? batches(rows) : []) {
    const stored = new Map((await chosen(batch).all()).map((row) => [keyText(resource, row), row]));
    await record(
      visit,
      batch.map((before) => {
        const after = stored.get(keyText(resource, before));
        const changes = changesBetween(resource, { before, after });
        return { resource, row: after ?? before, action: after ? name : "delete", changes };
      }),
    );
  }
  return typeof message === "string" ? message : undefined;
}
