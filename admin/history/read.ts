import { may, visibleRows } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import { matching, parseKeys } from "../catalog/keys.ts";
import type { Query, Resource, Row } from "../catalog/resource.ts";
import { type Entry, entryKey } from "./record.ts";

/** Of one model's entries, those about rows that the user may see today. */
async function visibleEntries(
  visit: Visit,
  resource: Resource,
  { entries, row }: { entries: Entry[]; row: Row | undefined },
): Promise<Entry[]> {
  const own = await visibleRows(visit, resource);
  if (own === resource.model.query) return entries;
  const keys = parseKeys(resource, entries.map(({ row_key }) => row_key));
  const rows = row ? [row] : await matching(own, keys, { fields: resource.key }).all();
  const visible = rows.map((each) => entryKey(resource, each));
  // A key may be used again, and the row that had it before may have been someone else's.
  const deletions = await visit.site.history!.query.where({
    model: resource.name,
    action: "delete",
  })
    .where("row_key", "in", visible).select("id", "row_key").all() as unknown as Entry[];
  return entries.filter(({ id, row_key }) =>
    visible.includes(row_key) && !deletions.some((end) => end.row_key === row_key && end.id >= id)
  );
}

/** The newest entries that the user may read, of one row or of all, and where the older ones begin. */
export async function readHistory(
  visit: Visit,
  { limit, before, of }: { limit: number; before?: unknown; of?: { resource: Resource; row: Row } },
): Promise<{ entries: Entry[]; older: Entry["id"] | undefined }> {
  const { history, resources } = visit.site;
  const viewed = of ? [of.resource] : [...resources.values()].filter((r) => may(visit, r, "view"));
  if (!history || !viewed.length) return { entries: [], older: undefined };
  let query: Query = history.query;
  // Without the condition, the database walks the key and stops after one page.
  const isWhole = !of && viewed.length === resources.size;
  if (!isWhole) query = query.where("model", "in", viewed.map(({ name }) => name));
  if (of) query = query.where({ row_key: entryKey(of.resource, of.row) });
  if (before !== undefined) query = query.where("id", "<", before);
  const found = await query.orderBy("-id").limit(limit + 1).all() as unknown as Entry[];
  const page = found.slice(0, limit);
  const visible = new Set<Entry>();
  for (const resource of viewed) {
    const entries = page.filter(({ model }) => model === resource.name);
    if (!entries.length) continue;
    for (const entry of await visibleEntries(visit, resource, { entries, row: of?.row })) {
      visible.add(entry);
    }
  }
  return {
    entries: page.filter((entry) => visible.has(entry)),
    older: found.length > limit ? page.at(-1)!.id : undefined,
  };
}
