import { keyFilter, matching } from "../catalog/keys.ts";
import type { Resource, Row } from "../catalog/resource.ts";
import { changesBetween, record } from "../history/record.ts";
import { atomically } from "./atomically.ts";
import { checkLinks, type Links, writeLinks } from "./links.ts";
import { demand, describeWrite, obeyGuard, ownRows, type Write } from "./permit.ts";
import { heeding, type Issue, Refusal, refusing } from "./refusal.ts";
import { type Draft, validate } from "./validate.ts";
import type { Visit } from "./visit.ts";

/** A row that is hidden from the user is refused in the same words as one that is missing. */
async function checkReferences(visit: Visit, resource: Resource, write: Write): Promise<void> {
  const after = { ...write.row, ...write.values };
  const issues: Issue[] = [];
  for (const { fields, target, to } of resource.references) {
    const field = fields.find((name) => Object.hasOwn(write.values, name));
    if (!field || fields.some((name) => after[name] === null || after[name] === undefined)) {
      continue;
    }
    const chosen = matching(await ownRows(visit, target), [after], { fields: to, from: fields });
    if (!await chosen.exists()) issues.push({ field, message: "The chosen row does not exist" });
  }
  if (issues.length) throw new Refusal(issues);
}

async function store(resource: Resource, row: Row | undefined, values: Row): Promise<Row> {
  const { query } = resource.model;
  if (!row) return await query.insert(values);
  if (Object.values(values).some((value) => value !== undefined)) {
    await query.where(keyFilter(resource, row)).update(values);
  }
  return { ...row, ...values };
}

/** Adds or changes one row. Forms, inlines and imports all write through here. */
export async function saveRow(
  visit: Visit,
  resource: Resource,
  draft: Draft & { readonly links?: Links },
): Promise<{ row: Row; changed: string[] }> {
  const { row } = draft;
  const action = row ? "change" : "add";
  demand(visit, resource, action);
  const { values, extra, issues } = await validate(resource, draft);
  if (issues.length) throw new Refusal(issues);
  const own = await ownRows(visit, resource);
  const reread = (each: Row) => own.where(keyFilter(resource, each)).first();

  return await refusing(() =>
    atomically(visit, resource, async () => {
      if (row && !await reread(row)) throw new Refusal("This row does not exist");
      const links = await checkLinks(visit, resource, { row, links: draft.links ?? {} });
      const isIdle = [values, extra, links].every((part) => Object.keys(part).length === 0);
      if (row && isIdle) return { row, changed: [] };
      const write = describeWrite(visit, { action, row, values, extra, links });
      await checkReferences(visit, resource, write);
      await obeyGuard(resource, write);
      const more = await heeding(() => resource.options.beforeSave?.(write));
      const stored = await store(resource, row, { ...values, ...more });
      await writeLinks(visit, resource, { row: stored, links });
      const saved = await reread(stored);
      if (!saved) {
        throw new Refusal("These values would put the row outside those that you may see");
      }
      const changes = changesBetween(resource, { before: row, after: saved, links });
      await record(visit, [{ resource, row: saved, action, changes }]);
      await heeding(() => resource.options.afterSave?.(saved, write));
      return { row: saved, changed: Object.keys(changes) };
    })
  );
}
